// The routes that list what is on record: the history, the report, a display's statuses, and the audit. Rows
// are read only as fast as the client takes them.
#pragma once

#include "app/store/archivist.hpp"
#include "app/web/responses.hpp"

namespace planar::app {

class RecordRoutes {
 public:
  RecordRoutes(driver::Core& core, Archivist& archivist) : core_(core), archivist_(archivist) {}

  void history(const HttpRequest& request, const Caller& caller, const ResponderPtr& responder);
  void report(const HttpRequest& request, const ResponderPtr& responder);
  void statuses(const std::string& id, const HttpRequest& request, const ResponderPtr& responder);
  void audit(const HttpRequest& request, const ResponderPtr& responder) const;

 private:
  Expected<Period> period_of(const Parameters& parameters) const;

  driver::Core& core_;
  Archivist& archivist_;
};

}  // namespace planar::app
