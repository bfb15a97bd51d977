/* A V4L2 webcam for LD_PRELOAD. /dev/video0 is a metadata node, /dev/video1 is the camera, and
 * every other video device is hidden.
 *
 *   FAKE_MODES   the table of modes, such as "YUYV 900x700 2/15 ok,MJPG 900x700 1/30 ok": pixel
 *                format, size, seconds a frame, and one of ok, padded, crowded (no USB bandwidth),
 *                refused and broken (every frame fails). The camera was left in the first
 *   FAKE_FAULT   absent, denied, busy, stuck (it can be neither stopped nor freed), unfreed
 *                (it can be stopped), or empty
 *   FAKE_SCRIPT  a character for each frame, the last one repeating: ! is a stream error, ~ a
 *                stall, z three seconds' delay, # an unplugging, 0 a buffer left unfilled, = the
 *                last buffer again, and any other c the content of the file frame-c.FORMAT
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

enum { BUFFERS = 4, BUFFER_BYTES = 4 << 20, FRAME_MICROSECONDS = 33000, MAX_MODES = 32, PADDING = 60 };

static struct mode {
    char format[5], fault[8];
    unsigned width, height;
    struct v4l2_fract period;
} modes[MAX_MODES];
static const struct mode *mode = modes;
static unsigned mode_count, frames_sent;
static ino_t nodes[2];
static int unplugged;
static char frame[BUFFER_BYTES];

__attribute__((constructor)) static void read_modes(void) {
    for (const char *row = getenv("FAKE_MODES"); row && mode_count < MAX_MODES; row = strchr(row + 1, ',')) {
        struct mode *next = &modes[mode_count++];
        sscanf(row + (*row == ','), "%4s %ux%u %u/%u %7[a-z]", next->format, &next->width, &next->height,
               &next->period.numerator, &next->period.denominator, next->fault);
    }
}

static int is_set(const char *name, const char *value) {
    const char *actual = getenv(name);
    return actual && strcmp(actual, value) == 0;
}

static int fail(int error) {
    errno = error;
    return -1;
}

static int has(const char *fault) {
    return strcmp(mode->fault, fault) == 0;
}

static unsigned code(const struct mode *of) {
    return v4l2_fourcc(of->format[0], of->format[1], of->format[2], of->format[3]);
}

static unsigned row_bytes(void) {
    return mode->width * (code(mode) == V4L2_PIX_FMT_NV12 ? 1 : code(mode) == V4L2_PIX_FMT_RGB24 ? 3 : 2);
}

static unsigned stride(void) {
    return row_bytes() + (has("padded") ? PADDING : 0);
}

/* Drivers round a padded buffer up to whole pages. */
static unsigned frame_bytes(void) {
    unsigned bytes = stride() * mode->height * (code(mode) == V4L2_PIX_FMT_NV12 ? 3 : 2) / 2;
    return has("padded") ? (bytes + 4095) / 4096 * 4096 : bytes;
}

/* The index-th mode with this format and size; 0 stands for any, and then each counts once. */
static const struct mode *listed(unsigned index, unsigned format, unsigned width) {
    for (const struct mode *each = modes; each < modes + mode_count; each++) {
        int is_new = !format || code(each) == format;
        is_new &= !width || each->width == width;
        for (const struct mode *before = modes; !width && before < each; before++) {
            is_new &= code(before) != code(each) || (format && before->width != each->width);
        }
        if (is_new && index-- == 0) return each;
    }
    return NULL;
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
    frames_sent++;
    usleep(step == 'z' ? 3000000 : FRAME_MICROSECONDS);
    while (step == '~') pause();
    unplugged = step == '#';
    if (unplugged || step == '!' || has("broken")) return fail(unplugged ? ENODEV : EIO);
    if (step == 'z') return dequeue(fd, buffer);
    static struct v4l2_buffer sent;
    if (step == '0' || step == '=') {
        *buffer = sent;
        if (step == '0') buffer->sequence = frames_sent, buffer->bytesused = 0;
        return 0;
    }
    snprintf(name, sizeof name, "frame-%c.%s", step, mode->format);
    FILE *file = fopen(name, "rb");
    if (!file) return -1;
    memset(frame, 0, frame_bytes());
    unsigned filled = 0;
    for (size_t got; filled < frame_bytes() && (got = fread(frame + filled, 1, row_bytes(), file));) {
        filled += has("padded") ? stride() : got;
    }
    fclose(file);
    buffer->index = frames_sent % BUFFERS;
    buffer->sequence = frames_sent;
    buffer->bytesused = has("padded") ? frame_bytes() : filled;
    sent = *buffer;
    return pwrite(fd, frame, frame_bytes(), buffer->index * BUFFER_BYTES) < 0 ? -1 : 0;
}

static int format(struct v4l2_pix_format *pixels, int set) {
    const struct mode *wanted = set ? listed(0, pixels->pixelformat, pixels->width) : mode;
    if (!wanted || (set && strcmp(wanted->fault, "refused") == 0)) return fail(EINVAL);
    mode = wanted;
    *pixels = (struct v4l2_pix_format){
        .width = mode->width,
        .height = mode->height,
        .pixelformat = code(mode),
        .field = V4L2_FIELD_NONE,
        .bytesperline = stride(),
        .sizeimage = frame_bytes(),
    };
    return 0;
}

static int control(int fd, int is_camera, unsigned request, void *argument) {
    int takes_over = request == VIDIOC_S_FMT || request == VIDIOC_REQBUFS;
    if (unplugged) return fail(ENODEV);
    if (takes_over && is_set("FAKE_FAULT", "busy")) return fail(EBUSY);
    if (!is_camera) return fail(EINVAL);
    int frees = request == VIDIOC_REQBUFS && ((struct v4l2_requestbuffers *)argument)->count == 0;
    if (is_set("FAKE_FAULT", "stuck") && (frees || request == VIDIOC_STREAMOFF)) return fail(EIO);
    if (is_set("FAKE_FAULT", "unfreed") && frees) return fail(EIO);
    switch (request) {
    case VIDIOC_QUERYCAP: {
        struct v4l2_capability *capability = argument;
        strcpy((char *)capability->card, "Fake Webcam");
        capability->device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
        return 0;
    }
    case VIDIOC_ENUM_FMT: {
        struct v4l2_fmtdesc *description = argument;
        const struct mode *found = listed(description->index, 0, 0);
        if (!found) return fail(EINVAL);
        description->pixelformat = code(found);
        return 0;
    }
    case VIDIOC_ENUM_FRAMESIZES: {
        struct v4l2_frmsizeenum *size = argument;
        const struct mode *found = listed(size->index, size->pixel_format, 0);
        if (!found) return fail(EINVAL);
        size->type = V4L2_FRMSIZE_TYPE_DISCRETE;
        size->discrete = (struct v4l2_frmsize_discrete){found->width, found->height};
        return 0;
    }
    case VIDIOC_ENUM_FRAMEINTERVALS: {
        struct v4l2_frmivalenum *interval = argument;
        const struct mode *found = listed(interval->index, interval->pixel_format, interval->width);
        if (!found) return fail(EINVAL);
        interval->type = V4L2_FRMIVAL_TYPE_DISCRETE;
        interval->discrete = found->period;
        return 0;
    }
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
        return format(&((struct v4l2_format *)argument)->fmt.pix, request == VIDIOC_S_FMT);
    case VIDIOC_G_PARM:
    case VIDIOC_S_PARM:
        ((struct v4l2_streamparm *)argument)->parm.capture.timeperframe = mode->period;
        return 0;
    case VIDIOC_QUERYBUF: {
        struct v4l2_buffer *buffer = argument;
        buffer->length = frame_bytes();
        buffer->m.offset = buffer->index * BUFFER_BYTES;
        return 0;
    }
    case VIDIOC_DQBUF:
        return dequeue(fd, argument);
    case VIDIOC_STREAMON:
        return has("crowded") ? fail(ENOSPC) : 0;
    case VIDIOC_REQBUFS:
    case VIDIOC_QBUF:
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
