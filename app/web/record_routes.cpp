#include "app/web/record_routes.hpp"

#include "app/store/row_writer.hpp"
#include "driver/fleet/audit.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t displays_audited_in_a_slice = 100;
constexpr auto status_columns = std::to_array<std::string_view>({"status", "from", "to"});

struct Listing {
  Parameters parameters;
  RowWriter writer;
};

Expected<Listing> parse_listing(const HttpRequest& request, std::vector<std::string> known,
                                std::span<const std::string_view> columns) {
  known.emplace_back("format");
  return parse_query(request.query, known).and_then([&](Parameters parameters) -> Expected<Listing> {
    const auto format = parameters.try_emplace("format", "json").first->second;
    if (format != "json" && format != "csv")
      return fail("format must be json or csv, not {}", text::quoted(format));
    return Listing{std::move(parameters),
                   {format == "csv" ? RowWriter::Form::csv : RowWriter::Form::json, columns}};
  });
}

std::string content_type_of(const RowWriter& writer) {
  return writer.form() == RowWriter::Form::csv ? "text/csv; charset=utf-8" : "application/json";
}

// Brings one piece at a time from the store's thread, which also writes its text. The response waits for the
// first, so that a store which can't be read gets a status that says so.
class RowStream : public std::enable_shared_from_this<RowStream> {
 public:
  RowStream(Store& store, RowSource source, const RowWriter& writer, const ResponderPtr& responder)
      : store_(store),
        work_(std::make_shared<Work>(Work{std::move(source), writer})),
        unanswered_(responder),
        client_(responder) {}

  void fetch() {
    is_fetching_ = true;
    const auto step = [work = work_](Database& database) {
      const auto rows = work->source(database);
      return Piece{rows ? work->writer.add(*rows) : work->writer.end(), !rows};
    };
    store_.read(step, [self = shared_from_this()](Expected<Piece> piece) { self->take(std::move(piece)); });
  }

 private:
  struct Work {
    RowSource source;
    RowWriter writer;
  };
  struct Piece {
    std::string text;
    bool is_last = false;
  };

  void take(Expected<Piece> piece) {
    is_fetching_ = false;
    piece_ = piece ? std::move(*piece) : Piece{work_->writer.break_off(piece.error()), /*is_last=*/true};
    if (const auto responder = std::exchange(unanswered_, nullptr)) {
      responder->respond(piece ? HttpResponse{.content_type = content_type_of(work_->writer),
                                              .more = [self = shared_from_this()] { return self->next(); }}
                               : error_response(503, piece.error()));
    } else if (const auto client = client_.lock()) {
      client->wake();
    }
  }

  std::optional<std::string> next() {
    auto text = std::exchange(piece_.text, {});
    if (!piece_.is_last && !is_fetching_) fetch();
    // A store that is too busy has answered already.
    text += std::exchange(piece_.text, {});
    return text.empty() && piece_.is_last ? std::nullopt : std::optional{std::move(text)};
  }

  Store& store_;
  std::shared_ptr<Work> work_;
  ResponderPtr unanswered_;
  std::weak_ptr<Responder> client_;
  Piece piece_;
  bool is_fetching_ = false;
};

void send_rows(Store& store, const Expected<Listing>& listing, const auto& source_of,
               const ResponderPtr& responder) {
  auto source = listing.and_then([&](const Listing& asked) { return source_of(asked.parameters); });
  if (source) {
    std::make_shared<RowStream>(store, std::move(*source), listing->writer, responder)->fetch();
  } else {
    responder->respond(error_response(400, source.error()));
  }
}

RowSource status_rows(const std::string& id, const Period& period) {
  return [id, period, is_done = false](Database& database) mutable -> std::optional<Rows> {
    if (std::exchange(is_done, true)) return std::nullopt;
    Rows rows;
    for (const auto& [status, began, ended] : spans_within(database, id, period))
      rows.push_back(protocol::to_text({{"status", name_of(status)},
                                        {"from", driver::timestamp_text(began)},
                                        {"to", driver::timestamp_text(ended)}}));
    return rows;
  };
}

}  // namespace

void RecordRoutes::history(const HttpRequest& request, const Caller& caller, const ResponderPtr& responder) {
  // A script must find the change that it has just made. An open page asks while a slider is still moving.
  if (caller.origin.source == driver::Source::cli) core_.journal().end_all_runs();
  const auto listing =
      parse_listing(request, {"id", "since", "until", "kind", "source", "command", "last"}, history_columns);
  const auto source_of = [&](const Parameters& parameters) {
    return history_rows(parameters, core_.environment().wall_time());
  };
  send_rows(archivist_.store(), listing, source_of, responder);
}

void RecordRoutes::report(const HttpRequest& request, const ResponderPtr& responder) {
  const auto source_of = [&](const Parameters& parameters) {
    return period_of(parameters).map([&](const Period& period) {
      std::vector<ReportSubject> subjects;
      for (const auto* display : core_.fleet().displays())
        subjects.push_back(report_subject(display->settings(), display->identity()));
      return report_rows(std::move(subjects), period);
    });
  };
  send_rows(archivist_.store(), parse_listing(request, {"from", "to"}, report_columns), source_of, responder);
}

void RecordRoutes::statuses(const std::string& id, const HttpRequest& request,
                            const ResponderPtr& responder) {
  const auto source_of = [&](const Parameters& parameters) {
    return period_of(parameters).map([&](const Period& period) { return status_rows(id, period); });
  };
  send_rows(archivist_.store(), parse_listing(request, {"from", "to"}, status_columns), source_of, responder);
}

// It goes by ids, since a reload may remove displays between two of its pieces.
void RecordRoutes::audit(const HttpRequest& request, const ResponderPtr& responder) const {
  const auto listing = parse_listing(request, {}, driver::audit_columns);
  if (!listing) {
    responder->respond(error_response(400, listing.error()));
    return;
  }
  std::deque<std::string> ids;
  for (const auto* display : core_.fleet().displays()) ids.push_back(display->id());
  auto more = [&fleet = core_.fleet(), ids = std::move(ids), writer = listing->writer, has_ended = false,
               client = std::weak_ptr(responder)]() mutable -> std::optional<std::string> {
    if (has_ended) return std::nullopt;
    std::string piece;
    for (std::size_t count = 0; !ids.empty() && count < displays_audited_in_a_slice; ++count) {
      if (const auto* display = fleet.find(ids.front())) piece += writer.add(driver::audit(fleet, *display));
      ids.pop_front();
    }
    has_ended = ids.empty();
    if (has_ended) piece += writer.end();
    // An empty piece makes the connection wait to be woken.
    if (const auto open = piece.empty() && !has_ended ? client.lock() : nullptr)
      open->call_later(0ms, [&waiting = *open] { waiting.wake(); });
    return piece.empty() && has_ended ? std::nullopt : std::optional{piece};
  };
  responder->respond({.content_type = content_type_of(listing->writer), .more = std::move(more)});
}

Expected<Period> RecordRoutes::period_of(const Parameters& parameters) const {
  auto period = parse_period(parameters, core_.environment().wall_time());
  if (period) period->alive_until = archivist_.alive_until();
  return period;
}

}  // namespace planar::app
