// The store's file: its format, its cap, and the rows that are read from it.
#include <SQLiteCpp/SQLiteCpp.h>
#include <gmock/gmock.h>

#include "app/files/csv_cells.hpp"
#include "app/store/row_writer.hpp"
#include "driver/automation/ledger_json.hpp"
#include "tests/harness/cpp/process.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::testing {
namespace {

using Rows = std::vector<protocol::Json>;

class TheDatabase : public ::testing::Test {
 protected:
  // An event a second, for the displays d0 and d1 in turn.
  static app::Batch volumes(int first, int count) {
    app::Batch batch{.running = 1s, .history = 24h};
    for (int number = first; number < first + count; ++number) {
      batch.events.push_back(
          std::make_shared<const driver::Event>(driver::Event{.id = fmt::format("d{}", number % 2),
                                                              .command = "VOL",
                                                              .to = std::to_string(number),
                                                              .is_number = true,
                                                              .time = WallTime{} + number * 1s}));
    }
    return batch;
  }
  static Rows history(app::Database& database, const app::Parameters& filter = {}) {
    Rows all;
    const auto source = app::history_rows(filter, WallTime{} + 1h).value();
    while (const auto rows = source(database)) {
      for (const auto& row : *rows) all.push_back(protocol::Json::parse(row));
    }
    return all;
  }

  Scratch folder;
  std::string file = folder.path(app::store_file_name);
};

TEST_F(TheDatabase, ListsEachEventOnceAndInOrderOverManySteps) {
  app::Database database(app::open_to_write(file));
  database.write(volumes(0, 3600));
  const auto all = history(database);
  ASSERT_EQ(all.size(), 3600U);
  for (std::size_t place = 0; place < all.size(); ++place) ASSERT_EQ(all[place]["to"], place);
  EXPECT_EQ(history(database, {{"id", "d1"}, {"since", "1m"}}).size(), 30U);
  EXPECT_EQ(history(database, {{"until", "1970-01-01T01:00:10+01:00"}}).size(), 10U);
  EXPECT_EQ(history(database, {{"last", "2500"}}), Rows(all.end() - 2500, all.end()));
  EXPECT_EQ(history(database, {{"source", "web"}}), Rows{});
  EXPECT_THAT(app::history_rows({{"since", "yesterday"}}, {}).error(),
              ::testing::HasSubstr("since must be like 24h"));
}

TEST_F(TheDatabase, DropsTheOldestEventsAtItsCap) {
  constexpr std::int64_t cap = std::int64_t{1} << 20U;
  {
    app::Database database(app::open_to_write(file), cap);
    for (int first = 0; first < 100'000; first += 500) database.write(volumes(first, 500));
    const auto kept = history(database);
    EXPECT_GT(kept.size(), 3000U);
    EXPECT_EQ(kept.back()["to"], 99'999);
    EXPECT_EQ(kept.front()["to"], 100'000 - kept.size());
  }
  EXPECT_LT(std::filesystem::file_size(file), cap + cap / 8);
}

TEST_F(TheDatabase, AFileOfFormat1StillOpensWhole) {
  std::filesystem::copy(source_path("tests/fixtures/store-v1.db"), file);
  const auto expected = protocol::Json::parse(read_file(source_path("tests/fixtures/store-v1.json")));
  app::Database database(app::open_to_write(file));
  database.begin_run();
  EXPECT_EQ(protocol::Json(history(database)), expected["history"]);
  const auto units = database.units("lobby");
  ASSERT_EQ(units.size(), 2U);
  EXPECT_EQ(units[1].identity.serial, "SIM0000013856");
  EXPECT_EQ(protocol::Json::parse(units[1].values)["VOL"], 7);
  // What a reader left out would be missing from what is written back.
  const auto ledgers = database.ledgers();
  EXPECT_EQ(driver::ledger_text(driver::parse_ledger(ledgers.at("lobby")).value()), ledgers.at("lobby"));
  EXPECT_EQ(driver::mark_text(driver::parse_mark(ledgers.at("")).value()), ledgers.at(""));
  const auto report = run_program({"report", "--state-dir", folder.folder(), "--json", "--from",
                                   expected["from"], "--to", expected["to"]});
  EXPECT_EQ(protocol::Json::parse(report.output), expected["report"]);
}

TEST(Sheets, TextStaysText) {
  for (const auto& [text, cell] : driver::Pairs{{"Lobby", "Lobby"},
                                                {"Marketing", "Marketing"},
                                                {"Étage 1", "Étage 1"},
                                                {"=1+1", R"("'=1+1")"},
                                                {"＝1", R"("'＝1")"},
                                                {" @a", R"("' @a")"},
                                                {"007", R"("'007")"},
                                                {"Mar 1", R"("'Mar 1")"},
                                                {"true", R"("'true")"},
                                                {"a;=1", R"("a;'=1")"},
                                                {R"(off; send "ON")", R"("off; send ""ON""")"}}) {
    EXPECT_EQ(app::text_cell(text), cell);
  }
  constexpr static auto columns = std::to_array<std::string_view>({"from", "to", "by"});
  EXPECT_EQ(app::RowWriter(app::RowWriter::Form::csv, columns).add({R"({"from":-3,"to":"-3"})"}),
            "from,to,by\n-3,\"'-3\",\n");
}

}  // namespace
}  // namespace planar::testing
