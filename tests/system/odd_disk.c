/* A disk that refuses what shares and memory sticks refuse. ODD_DISK names the faults. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

static int has(const char *fault) {
    const char *faults = getenv("ODD_DISK");
    return faults && strstr(faults, fault);
}

static int fail(int error) {
    errno = error;
    return -1;
}

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = va_arg(rest, int);
    va_end(rest);
    return has("samba") && strstr(path, "/._") ? fail(EACCES) : REAL(open64)(path, flags, mode);
}

int fchmod(int file, mode_t mode) { return has("modes") ? fail(EPERM) : REAL(fchmod)(file, mode); }

int fsync(int file) {
    return has("nosync") ? fail(ENOTSUP) : has("broken") ? fail(EIO) : REAL(fsync)(file);
}

int link(const char *from, const char *to) { return has("links") ? fail(EPERM) : REAL(link)(from, to); }

int linkat(int folder, const char *from, int other, const char *to, int flags) {
    return has("links") ? fail(EPERM) : REAL(linkat)(folder, from, other, to, flags);
}
