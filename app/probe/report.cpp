#include "app/probe/report.hpp"

#include <algorithm>
#include <map>

#include "app/cli/shared/output.hpp"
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

Survey::Read read_one(RawLine& line, const driver::Settings& settings, const Contact& contact,
                      const protocol::Command& command, bool is_private, Findings& findings) {
  line.wait(findings.needed_pause.empty() ? settings.gap : protocol::Pacer::widest);
  auto reply = line.read(command, contact.tuning, settings.timeout);
  if (!reply) {
    line.wait(protocol::Pacer::widest);
    reply = line.read(command, contact.tuning, settings.timeout);
    (reply ? findings.needed_pause : findings.unanswered).push_back(command.code);
    if (!reply) return {command.code, "", "", "no reply"};
  }
  const auto& data = findings.replies[command.code] = reply->data;
  const auto value = protocol::show(command, data);
  Survey::Read read{command.code, is_private ? "**" : protocol::hex(data),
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

std::vector<Survey::Assumption> judge(const Findings& findings, const Contact& contact,
                                      const protocol::Profile& profile) {
  std::vector<Survey::Assumption> assumptions;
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
  const auto reply_to = [&](std::string_view code) {
    const auto found = findings.replies.find(code);
    return found == findings.replies.end() ? nullptr : &found->second;
  };

  add("A reply's TYPE is 00", contact.dialect.reply_type == protocol::FrameType::reply);
  add("No CR follows a reply", !contact.dialect.ends_with_cr);
  add_unless("Every read in the profile is answered", findings.unanswered);
  add_unless("Commands need no pause between them", findings.needed_pause);
  add_unless("Every value is within the table", findings.outside_table);
  add_unless("Text is as long as the manual says", findings.other_length);
  if (const auto* name = reply_to(protocol::code::model)) {
    const auto folded = text::fold(std::string(name->begin(), name->end()));
    add("MNA holds the model's name", std::ranges::any_of(profile.models, [&](const auto& model) {
          return folded.find(text::fold(model)) != std::string::npos;
        }));
  }
  if (const auto *enabled = reply_to("AEN"), *disabled = reply_to("AEF"); enabled && disabled) {
    add("AEN and AEF read as the enabled and the disabled days",
        (enabled->front() ^ disabled->front()) == 0x7F);
  }
  add("Writes, standby, warm-up and MAC behave as documented", std::nullopt, "probe only reads");
  return assumptions;
}

}  // namespace

Survey survey_display(const driver::Settings& settings, const Contact& contact,
                      const protocol::Profile& profile) {
  RawLine line(settings);
  // This read shows whether the link echoes.
  line.read(profile.power(), contact.tuning, settings.timeout);
  line.wait(protocol::Pacer::widest);
  Survey survey;
  Findings findings;
  for (const auto& command : profile.commands) {
    show_progress("Reading", command.index + 1, profile.commands.size());
    // MAC is read with write frames, and probe sends none.
    if (!command.readable || command.is_composite() || command.kind == protocol::Kind::mac) continue;
    const bool is_private = command.code == protocol::code::serial ||
                            profile.commands[command.read_with].kind == protocol::Kind::ipv4;
    survey.reads.push_back(read_one(line, settings, contact, command, is_private, findings));
  }
  survey.assumptions = judge(findings, contact, profile);
  return survey;
}

}  // namespace planar::app
