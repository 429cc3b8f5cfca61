#include "tests/integration/authority.hpp"

#include <fmt/format.h>

#include "tests/harness/cpp/process.hpp"

namespace planar::testing {
namespace {

void openssl(Words arguments) {
  arguments.insert(arguments.begin(), "openssl");
  if (const auto finished = run_to_end(arguments); finished.code != 0) throw std::runtime_error(finished.log);
}

void make_key_and_request(const std::string& name, const std::string& key, const Words& more) {
  Words arguments{"req",    "-newkey", "ec",          "-pkeyopt", "ec_paramgen_curve:P-256",
                  "-nodes", "-subj",   "/CN=" + name, "-keyout",  key};
  arguments.insert(arguments.end(), more.begin(), more.end());
  openssl(arguments);
}

}  // namespace

Authority::Authority() {
  make_key_and_request(files_.folder().filename(), files_.path("ca.key"), {"-x509", "-out", certificate()});
  // Of OpenSSL 3.0's commands, only `ca` takes dates that are in the past.
  files_.write(
      "ca.conf",
      fmt::format(
          "[ca]\ndefault_ca=it\n[it]\ndatabase={}\nnew_certs_dir={}\nrand_serial=yes\ndefault_md=sha256\n"
          "copy_extensions=copy\npolicy=any\n[any]\ncommonName=supplied\n",
          files_.write("index", ""), files_.folder().string()));
}

Authority::Issued Authority::issue(const std::string& subject, const std::string& end) {
  const auto name = fmt::format("issued{}", ++issued_);
  Issued issued{files_.path(name + ".pem"), files_.path(name + ".key")};
  make_key_and_request(name, issued.key,
                       {"-addext", "subjectAltName=" + subject, "-out", files_.path("request")});
  openssl({"ca", "-batch", "-notext", "-config", files_.path("ca.conf"), "-cert", certificate(), "-keyfile",
           files_.path("ca.key"), "-startdate", "20200101000000Z", "-enddate", end, "-in",
           files_.path("request"), "-out", issued.certificate});
  return issued;
}

}  // namespace planar::testing
