/* A V4L2 webcam for LD_PRELOAD. /dev/video0 is a metadata node, /dev/video1 is the camera, and
 * every other video device is hidden.
 *
 *   FAKE_FORMAT  the one pixel format on offer, such as YUYV
 *   FAKE_FAULT   absent, denied, busy, or empty
 *   FAKE_SCRIPT  a character for each frame, the last one repeating: ! is a stream error, ~ a
 *                stall, # an unplugging, and any other c the content of the file frame-c
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { BUFFERS = 4, BUFFER_BYTES = 4 << 20, FRAME_MICROSECONDS = 33000 };

/* The first mode is the poor one that a careless program would take. */
static const struct { unsigned width, height, rate; } MODES[] = {{320, 180, 1}, {WIDTH, HEIGHT, 30}};

static ino_t nodes[2];
static unsigned mode, rate = 1, frames_sent;
static int unplugged;
static char frame[BUFFER_BYTES];

static int is_set(const char *name, const char *value) {
    const char *actual = getenv(name);
    return actual && strcmp(actual, value) == 0;
}

static int fail(int error) {
    errno = error;
    return -1;
}

static unsigned pixel_format(void) {
    const char *name = getenv("FAKE_FORMAT");
    return name ? v4l2_fourcc(name[0], name[1], name[2], name[3]) : 0;
}

static unsigned frame_bytes(void) {
    unsigned halves = is_set("FAKE_FORMAT", "NV12") ? 3 : is_set("FAKE_FORMAT", "RGB3") ? 6 : 4;
    return MODES[mode].width * MODES[mode].height * halves / 2;
}

int open(const char *path, int flags, ...) {
    if (strncmp(path, "/dev/video", 10) != 0) {
        va_list rest;
        va_start(rest, flags);
        int permissions = flags & O_CREAT ? va_arg(rest, int) : 0;
        va_end(rest);
        return openat(AT_FDCWD, path, flags, permissions);
    }
    unsigned number = (unsigned)atoi(path + 10);
    if (number > 1 || unplugged || is_set("FAKE_FAULT", "absent")) return fail(ENOENT);
    if (is_set("FAKE_FAULT", "denied")) return fail(EACCES);
    /* A memory file can be mapped and polled as the real device is. */
    int fd = memfd_create("camera", 0);
    struct stat status;
    if (ftruncate(fd, BUFFERS * BUFFER_BYTES) != 0 || fstat(fd, &status) != 0) return -1;
    nodes[number] = status.st_ino;
    return fd;
}

static int dequeue(int fd, struct v4l2_buffer *buffer) {
    const char *script = getenv("FAKE_SCRIPT");
    if (!script || !*script) return fail(EINVAL);
    size_t last = strlen(script) - 1;
    char step = script[frames_sent < last ? frames_sent : last], name[16];
    buffer->index = frames_sent++ % BUFFERS;
    usleep(FRAME_MICROSECONDS);
    while (step == '~') pause();
    unplugged = step == '#';
    if (unplugged || step == '!') return fail(unplugged ? ENODEV : EIO);
    snprintf(name, sizeof name, "frame-%c", step);
    FILE *file = fopen(name, "rb");
    if (!file) return -1;
    memset(frame, 0, frame_bytes());
    buffer->bytesused = (unsigned)fread(frame, 1, frame_bytes(), file);
    fclose(file);
    return pwrite(fd, frame, frame_bytes(), buffer->index * BUFFER_BYTES) < 0 ? -1 : 0;
}

static int format(struct v4l2_pix_format *pixels, int set) {
    if (set) mode = pixels->width == WIDTH;
    *pixels = (struct v4l2_pix_format){
        .width = MODES[mode].width,
        .height = MODES[mode].height,
        .pixelformat = pixel_format(),
        .field = V4L2_FIELD_NONE,
        .sizeimage = frame_bytes(),
    };
    return 0;
}

static int control(int fd, int is_camera, unsigned request, void *argument) {
    int takes_over = request == VIDIOC_S_FMT || request == VIDIOC_REQBUFS;
    if (unplugged) return fail(ENODEV);
    if (takes_over && is_set("FAKE_FAULT", "busy")) return fail(EBUSY);
    if (!is_camera) return fail(EINVAL);
    switch (request) {
    case VIDIOC_QUERYCAP: {
        struct v4l2_capability *capability = argument;
        strcpy((char *)capability->card, "Fake Webcam");
        capability->device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
        return 0;
    }
    case VIDIOC_ENUM_FMT: {
        struct v4l2_fmtdesc *description = argument;
        description->pixelformat = pixel_format();
        return description->index == 0 ? 0 : fail(EINVAL);
    }
    case VIDIOC_ENUM_FRAMESIZES: {
        struct v4l2_frmsizeenum *size = argument;
        if (size->index > 1) return fail(EINVAL);
        size->type = V4L2_FRMSIZE_TYPE_DISCRETE;
        size->discrete = (struct v4l2_frmsize_discrete){MODES[size->index].width, MODES[size->index].height};
        return 0;
    }
    case VIDIOC_ENUM_FRAMEINTERVALS: {
        struct v4l2_frmivalenum *interval = argument;
        interval->type = V4L2_FRMIVAL_TYPE_DISCRETE;
        interval->discrete = (struct v4l2_fract){1, MODES[interval->width == WIDTH].rate};
        return interval->index == 0 ? 0 : fail(EINVAL);
    }
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
        return format(&((struct v4l2_format *)argument)->fmt.pix, request == VIDIOC_S_FMT);
    case VIDIOC_G_PARM:
    case VIDIOC_S_PARM: {
        struct v4l2_fract *period = &((struct v4l2_streamparm *)argument)->parm.capture.timeperframe;
        if (request == VIDIOC_S_PARM) rate = period->denominator;
        *period = (struct v4l2_fract){1, rate};
        return 0;
    }
    case VIDIOC_QUERYBUF: {
        struct v4l2_buffer *buffer = argument;
        buffer->length = frame_bytes();
        buffer->m.offset = buffer->index * BUFFER_BYTES;
        return 0;
    }
    case VIDIOC_DQBUF:
        return dequeue(fd, argument);
    case VIDIOC_REQBUFS:
    case VIDIOC_QBUF:
    case VIDIOC_STREAMON:
    case VIDIOC_STREAMOFF:
        return 0;
    default:
        return fail(ENOTTY);
    }
}

/* The v4l crate makes its ioctl calls through syscall. */
long syscall(long number, ...) {
    long a[6];
    va_list rest;
    va_start(rest, number);
    for (int i = 0; i < 6; i++) a[i] = va_arg(rest, long);
    va_end(rest);
    struct stat status;
    if (number == SYS_ioctl && fstat((int)a[0], &status) == 0) {
        for (int node = 0; node < 2; node++) {
            if (status.st_ino == nodes[node]) return control((int)a[0], node, (unsigned)a[1], (void *)a[2]);
        }
    }
    long (*real)(long, ...) = (long (*)(long, ...))dlsym(RTLD_NEXT, "syscall");
    return real(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}
