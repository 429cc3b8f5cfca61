// Ledgers and the timetable's mark as the store keeps them. Times are milliseconds since 1970, in UTC.
#pragma once

#include "driver/automation/timetable.hpp"

namespace planar::driver {

// Empty for a ledger that has nothing in it.
std::string ledger_text(const LedgerContents& ledger);
std::string mark_text(const TimetableMark& mark);

// These take any text, since the file may be damaged.
Expected<LedgerContents> parse_ledger(std::string_view text);
Expected<TimetableMark> parse_mark(std::string_view text);

}  // namespace planar::driver
