// Preloaded into the gateway, it stands in for a name server. `broker.test` has the addresses in ADDRESSES,
// parted by a space, and takes LOOK_UP_SECONDS to give them.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int getaddrinfo(const char* host, const char* service, const struct addrinfo* hints,
                struct addrinfo** result) {
  __typeof__(&getaddrinfo) of_the_system = dlsym(RTLD_NEXT, "getaddrinfo");
  if (!host || strcmp(host, "broker.test") != 0) return of_the_system(host, service, hints, result);
  sleep(atoi(getenv("LOOK_UP_SECONDS")));
  char* rest = strdupa(getenv("ADDRESSES"));
  for (char* address = strsep(&rest, " "); address; address = strsep(&rest, " ")) {
    const int error = of_the_system(address, service, hints, result);
    if (error != 0) return error;
    while (*result) result = &(*result)->ai_next;
  }
  return 0;
}
