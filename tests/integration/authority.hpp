// A certificate authority that lasts for one test.
#pragma once

#include "tests/harness/cpp/scratch.hpp"

namespace planar::testing {

class Authority {
 public:
  struct Issued {
    std::string certificate;
    std::string key;
  };

  Authority();

  std::string certificate() const { return files_.path("ca.pem"); }
  // `subject` is as in `IP:127.0.0.1`. `end` is as in `20300101000000Z`.
  Issued issue(const std::string& subject, const std::string& end = "99991231000000Z");

 private:
  Scratch files_;
  int issued_ = 0;
};

}  // namespace planar::testing
