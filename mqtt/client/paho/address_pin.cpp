#include "mqtt/client/paho/address_pin.hpp"

#include <mutex>

#include <dlfcn.h>
#include <netdb.h>

namespace planar::mqtt {
namespace {

struct Pin {
  std::mutex mutex;
  std::string host;
  std::string address;
};

// Never destroyed, because a look-up on a detached thread may outlast main().
Pin& the_pin() {
  static auto* const pin = new Pin;
  return *pin;
}

std::string pinned_address_of(const char* host) {
  auto& pin = the_pin();
  const std::scoped_lock lock(pin.mutex);
  return pin.host == host ? pin.address : host;
}

}  // namespace

void pin_address(std::string host, std::string address) {
  auto& pin = the_pin();
  const std::scoped_lock lock(pin.mutex);
  pin.host = std::move(host);
  pin.address = std::move(address);
}

}  // namespace planar::mqtt

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library's names are reserved
extern "C" int getaddrinfo(const char* host, const char* service, const addrinfo* hints, addrinfo** result) {
  static const auto of_the_system =
      reinterpret_cast<decltype(&getaddrinfo)>(::dlsym(RTLD_NEXT, "getaddrinfo"));
  // Paho's look-ups ask for IPPROTO_TCP and our own name no protocol, so only Paho's get the pinned address.
  if (!host || !hints || hints->ai_protocol != IPPROTO_TCP)
    return of_the_system(host, service, hints, result);
  return of_the_system(planar::mqtt::pinned_address_of(host).c_str(), service, hints, result);
}
