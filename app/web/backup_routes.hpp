// The routes that back a display up and restore it. Each is a job on the loop, between other users' requests.
#pragma once

#include <list>

#include "app/store/archivist.hpp"
#include "app/web/job.hpp"

namespace planar::app {

class BackupRoutes {
 public:
  static constexpr std::size_t most_jobs = 48;

  BackupRoutes(driver::Core& core, Archivist& archivist) : core_(core), archivist_(archivist) {}

  // `id` is that of a display.
  void backup(const std::string& id, const HttpRequest& request, const ResponderPtr& responder);
  void restore(const std::string& id, const HttpRequest& request, const Caller& caller,
               const ResponderPtr& responder);

 private:
  // Null, with the client told why, where there is no room for it.
  Job* add_job(const std::string& id, std::optional<driver::Origin> origin, Responder& responder);

  driver::Core& core_;
  Archivist& archivist_;
  std::list<Job> jobs_;
};

}  // namespace planar::app
