/* As much of Media Foundation as nokhwa calls, with one camera. It shows nothing at 640x480, and
 * frame.jpg at 720p, which it offers only at 29.97 frames a second.
 *
 *   FAKE_FAULT  absent, denied, busy, or unplugged (after a second)
 *
 * Objects live for ever, and a method that nokhwa does not call is null.
 */
#define CONST_VTABLE
#include <mfapi.h>
#include <mfidl.h>
#include <mfreadwrite.h>
#include <mferror.h>
#include <stdio.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
#define COUNTED .AddRef = (void *)count, .Release = (void *)count
#define PAIR(high, low) ((UINT64)(high) << 32 | (low))

enum { FRAME_MILLISECONDS = 33, BLANK_BYTES = 640 * 480 * 2 };

static BYTE frame[BLANK_BYTES];
static DWORD frame_bytes;

static int has_fault(const char *name) {
    const char *fault = getenv("FAKE_FAULT");
    return fault && strcmp(fault, name) == 0;
}

static ULONG WINAPI count(void *self) { return 1; }
static HRESULT WINAPI agree(void) { return S_OK; }

struct mode {
    const IMFMediaTypeVtbl *methods;
    const GUID *format;
    UINT64 size, rate;
};

static HRESULT WINAPI get_format(IMFMediaType *self, REFGUID key, GUID *value) {
    *value = *((struct mode *)self)->format;
    return S_OK;
}

static HRESULT WINAPI get_pair(IMFMediaType *self, REFGUID key, UINT64 *value) {
    const struct mode *mode = (struct mode *)self;
    *value = IsEqualGUID(key, &MF_MT_FRAME_SIZE) ? mode->size : mode->rate;
    return S_OK;
}

static const IMFMediaTypeVtbl mode_methods = {COUNTED, .GetGUID = get_format, .GetUINT64 = get_pair};
static struct mode modes[] = {
    {&mode_methods, &MFVideoFormat_YUY2, PAIR(640, 480), PAIR(30, 1)},
    {&mode_methods, &MFVideoFormat_NV12, PAIR(320, 240), PAIR(30, 1)},
    {&mode_methods, &MFVideoFormat_MJPG, PAIR(1280, 720), PAIR(30000, 1001)},
};
static struct mode *current = modes;

static HRESULT WINAPI lock(IMFMediaBuffer *self, BYTE **bytes, DWORD *room, DWORD *length) {
    *bytes = frame;
    *length = frame_bytes;
    return S_OK;
}

static IMFMediaBuffer buffer = {&(const IMFMediaBufferVtbl){COUNTED, .Lock = lock}};

static HRESULT WINAPI get_buffer(IMFSample *self, IMFMediaBuffer **out) {
    *out = &buffer;
    return S_OK;
}

static IMFSample sample = {&(const IMFSampleVtbl){COUNTED, .ConvertToContiguousBuffer = get_buffer}};

static HRESULT WINAPI list_mode(IMFSourceReader *self, DWORD stream, DWORD index, IMFMediaType **out) {
    if (index >= ARRAYSIZE(modes)) return MF_E_NO_MORE_TYPES;
    *out = (IMFMediaType *)&modes[index];
    return S_OK;
}

static HRESULT WINAPI get_mode(IMFSourceReader *self, DWORD stream, IMFMediaType **out) {
    *out = (IMFMediaType *)current;
    return S_OK;
}

static HRESULT WINAPI set_mode(IMFSourceReader *self, DWORD stream, DWORD *unused, IMFMediaType *mode) {
    current = (struct mode *)mode;
    return S_OK;
}

static HRESULT WINAPI read_sample(IMFSourceReader *self, DWORD stream, DWORD options, DWORD *actual,
                                  DWORD *flags, LONGLONG *time, IMFSample **out) {
    static int frames;
    if (has_fault("busy")) return (HRESULT)0xC00D3704;
    if (has_fault("unplugged") && ++frames > 30) return (HRESULT)0xC00D3EA2;
    Sleep(FRAME_MILLISECONDS);
    frame_bytes = BLANK_BYTES;
    if (current->format == &MFVideoFormat_MJPG) {
        FILE *file = fopen("frame.jpg", "rb");
        if (!file) return E_FAIL;
        frame_bytes = (DWORD)fread(frame, 1, sizeof frame, file);
        fclose(file);
    }
    *out = &sample;
    return S_OK;
}

static IMFSourceReader reader = {&(const IMFSourceReaderVtbl){
    COUNTED, .GetNativeMediaType = list_mode, .GetCurrentMediaType = get_mode,
    .SetCurrentMediaType = set_mode, .ReadSample = read_sample,
    .SetStreamSelection = (void *)agree, .Flush = (void *)agree}};

static HRESULT WINAPI get_name(IMFActivate *self, REFGUID key, LPWSTR *text, UINT32 *length) {
    static const WCHAR name[] = L"Mock Webcam";
    *text = memcpy(CoTaskMemAlloc(sizeof name), name, sizeof name);
    *length = ARRAYSIZE(name) - 1;
    return S_OK;
}

static HRESULT WINAPI activate(IMFActivate *self, REFIID kind, void **source) {
    if (has_fault("denied")) return E_ACCESSDENIED;
    *source = self;
    return S_OK;
}

/* It serves as a camera, as its source, and as any set of attributes. */
static IMFActivate camera = {&(const IMFActivateVtbl){
    COUNTED, .GetAllocatedString = get_name, .ActivateObject = activate,
    .SetGUID = (void *)agree, .SetUINT32 = (void *)agree}};

HRESULT WINAPI MFStartup(ULONG version, DWORD flags) { return S_OK; }
HRESULT WINAPI MFShutdown(void) { return S_OK; }

HRESULT WINAPI MFCreateAttributes(IMFAttributes **out, UINT32 size) {
    *out = (IMFAttributes *)&camera;
    return S_OK;
}

HRESULT WINAPI MFCreateSample(IMFSample **out) {
    *out = &sample;
    return S_OK;
}

HRESULT WINAPI MFEnumDeviceSources(IMFAttributes *wanted, IMFActivate ***list, UINT32 *length) {
    *list = CoTaskMemAlloc(sizeof **list);
    **list = &camera;
    *length = !has_fault("absent");
    return S_OK;
}

HRESULT WINAPI MFCreateSourceReaderFromMediaSource(IMFMediaSource *source, IMFAttributes *options,
                                                   IMFSourceReader **out) {
    *out = &reader;
    return S_OK;
}
