// Preloaded into a program, this makes each sync take a second, as on a worn SD card.
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int descriptor) {
  sleep(1);
  return (int)syscall(SYS_fsync, descriptor);
}

int fdatasync(int descriptor) { return fsync(descriptor); }
