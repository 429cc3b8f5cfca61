#include "app/probe/report.hpp"

#include <algorithm>
#include <map>

#include "app/probe/raw_line.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/value.hpp"
#include "protocol/support/text.hpp"
#include "protocol/wire/pacer.hpp"

namespace planar::app {
namespace {

using Codes = std::vector<std::string>;

struct Findings {
  std::map<std::string, protocol::Bytes, std::less<>> replies;
  Codes unanswered;
  Codes needed_pause;
  Codes outside_table;
  Codes other_length;
};

ProbeReport::Read read_one(RawLine& line, const driver::Settings& settings, const FoundDisplay& found_display,
                           const protocol::Command& command, bool is_private, Findings& findings) {
  line.wait(findings.needed_pause.empty() ? settings.gap : protocol::Pacer::widest);
  auto reply = line.read(command, found_display.baud_and_id, settings.timeout);
  if (!reply) {
    line.wait(protocol::Pacer::widest);
    reply = line.read(command, found_display.baud_and_id, settings.timeout);
    (reply ? findings.needed_pause : findings.unanswered).push_back(command.code);
    if (!reply) return {command.code, "", "", "no reply"};
  }
  const auto& data = findings.replies[command.code] = reply->data;
  const auto value = protocol::decode_value(command, data);
  ProbeReport::Read read{command.code, is_private ? "**" : protocol::hex(data),
                         is_private ? "(masked)" : protocol::text_of(value), "ok"};
  if (!value) {
    findings.outside_table.push_back(command.code);
    read.verdict = "outside the table";
  } else if (command.kind == protocol::Kind::text && data.size() != command.length) {
    findings.other_length.push_back(command.code);
    read.verdict = fmt::format("{} bytes, not {}", data.size(), command.length);
  }
  return read;
}

std::vector<ProbeReport::Assumption> judge(const Findings& findings, const FoundDisplay& found_display,
                                           const protocol::Profile& profile) {
  std::vector<ProbeReport::Assumption> assumptions;
  const auto add = [&](std::string claim, std::optional<bool> held, std::string detail = {}) {
    assumptions.push_back({std::move(claim),
                           !held   ? "untested"
                           : *held ? "held"
                                   : "failed",
                           std::move(detail)});
  };
  const auto add_unless = [&](std::string claim, const Codes& exceptions) {
    add(std::move(claim), exceptions.empty(), text::join(exceptions));
  };
  const auto reply_to = [&](protocol::Role role) {
    const auto* command = profile.find(role);
    const auto found = command ? findings.replies.find(command->code) : findings.replies.end();
    return found == findings.replies.end() ? nullptr : &found->second;
  };

  add("A reply's TYPE is 00", found_display.dialect.reply_type == protocol::FrameType::reply);
  add("No CR follows a reply", !found_display.dialect.ends_with_cr);
  add_unless("Every read in the profile is answered", findings.unanswered);
  add_unless("Commands need no pause between them", findings.needed_pause);
  add_unless("Every value is within the table", findings.outside_table);
  add_unless("Text is as long as the manual says", findings.other_length);
  if (const auto* name = reply_to(protocol::Role::model_name)) {
    const auto folded = text::comparison_key(std::string(name->begin(), name->end()));
    add(profile.find(protocol::Role::model_name)->code + " holds the model's name",
        std::ranges::any_of(profile.models, [&](const auto& model) {
          return folded.find(text::comparison_key(model)) != std::string::npos;
        }));
  }
  const auto* enabled = reply_to(protocol::Role::enabled_days);
  const auto* disabled = reply_to(protocol::Role::disabled_days);
  if (enabled && disabled && !enabled->empty() && !disabled->empty()) {
    add(fmt::format("{} and {} read as the enabled and the disabled days",
                    profile.find(protocol::Role::enabled_days)->code,
                    profile.find(protocol::Role::disabled_days)->code),
        (enabled->front() ^ disabled->front()) == 0x7F);
  }
  add("Writes, standby, warm-up and MAC behave as documented", std::nullopt, "probe only reads");
  return assumptions;
}

}  // namespace

ProbeReport make_report(const driver::Settings& settings, const FoundDisplay& found_display,
                        const protocol::Profile& profile, const Progress& progress) {
  RawLine line(settings);
  // A read of POW comes first, because the correlator learns from it whether the link echoes requests.
  line.read(profile.power(), found_display.baud_and_id, settings.timeout);
  line.wait(protocol::Pacer::widest);
  ProbeReport report;
  Findings findings;
  for (const auto& command : profile.commands) {
    progress(command.index + 1, profile.commands.size());
    // MAC is read with write frames, and probe sends none.
    if (!command.readable || command.is_composite() || command.kind == protocol::Kind::mac) continue;
    const bool is_private = command.role == protocol::Role::serial_number ||
                            profile.commands[command.read_with].kind == protocol::Kind::ipv4;
    report.reads.push_back(read_one(line, settings, found_display, command, is_private, findings));
  }
  report.assumptions = judge(findings, found_display, profile);
  return report;
}

}  // namespace planar::app
