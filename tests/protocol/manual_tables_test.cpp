// The gateway and the simulator share their profiles, so their agreeing proves little. The literals here are
// the manuals' own figures.
#include <gmock/gmock.h>

#include "protocol/profile/value.hpp"
#include "protocol/support/text.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::protocol {
namespace {

// The bytes that a command takes, as runs and labels: `0-100`, `0-12>-6`, `0=VGA 9=HDMI1`. After `>` comes
// the value of a run's first byte, where the two differ.
std::string wire_table(const Command& command) {
  std::vector<std::string> entries;
  for (int byte = 0; byte < 256; ++byte) {
    const auto shown = [&](int value) {
      return decode_value(command, Bytes{static_cast<std::uint8_t>(value)});
    };
    const auto value = shown(byte);
    if (!value) continue;
    if (command.kind != Kind::number && command.kind != Kind::days) {
      entries.push_back(fmt::format("{}={}", byte, *value));
      continue;
    }
    const int first = byte;
    while (byte < 255 && shown(byte + 1)) ++byte;
    entries.push_back(
        fmt::format("{}-{}{}", first, byte, *value == std::to_string(first) ? "" : ">" + *value));
  }
  return text::join(entries, " ");
}

using Tables = std::map<std::string, std::string>;

const Tables both_manuals{
    {"POW BLC INS MUT SPS IRF LED KLC NWE DIP PSA SSA SLA", "0=OFF 1=ON"},
    {"BRI BRL CON HUE SAT CLO VOL", "0-100"},
    {"BAS TRE BAL", "0-12>-6"},
    {"MEM", "0=Off 1=Low 2=Medium 3=High"},
    {"SCM", "0=User 1=Sport 2=Game 3=Cinema 4=Vivid"},
    {"COT", "0=User 1=6500K 2=9300K 3=3200K 6=5000K 7=7500K"},
    {"GAC",
     "0=Off 1=1.85 2=1.9 3=1.95 4=2.0 5=2.05 6=2.1 7=2.15 8=2.2 9=2.25 10=2.3 11=2.35 12=2.4 13=2.45 14=2.5 "
     "15=2.55 16=2.6"},
    {"RTY", "0-99"},
    {"RTM", "1-12"},
    {"RTD", "1-31"},
    {"RTH SNH SFH NNH NFH ENH EFH DNH DFH UNH UFH INH IFH TNH TFH", "0-23"},
    {"RTN SNM SFM NNM NFM ENM EFM DNM DFM UNM UFM INM IFM TNM TFM", "0-59"},
    {"TMS", "0=Everyday 1=Workday 2=User"},
    {"AEN AEF", "0-127"},
    {"OSR", "0=Landscape 1=Portrait"},
    {"ASP", "0=Native 1=Full Screen 2=4:3 3=Letterbox"},
    {"BRA", "0=115200 1=38400 2=19200 3=9600"},
    {"SLC", "0=Off 1=DCR 2=Light Sensor"},
    {"DPM", "0=DP 1.1 1=DP 1.2"},
    {"RTV IP1 IP2 IP3 IP4 MK1 MK2 MK3 MK4 GW1 GW2 GW3 GW4 FD1 FD2 FD3 FD4", "0-255"},
};

// Returns how many commands it checked.
std::size_t expect_tables(const char* model, Tables tables) {
  std::size_t checked = 0;
  tables.insert(both_manuals.begin(), both_manuals.end());
  for (const auto& [codes, table] : tables) {
    for (const auto code : text::split(codes, ' ')) {
      EXPECT_EQ(wire_table(testing::command_of(model, code)), table) << code;
      ++checked;
    }
  }
  return checked;
}

std::vector<std::string> codes_where(const char* model, bool (*test)(const Command&)) {
  std::vector<std::string> codes;
  for (const auto& command : find_model(model)->profile->commands) {
    if (!command.is_composite() && test(command)) codes.push_back(command.code);
  }
  return codes;
}

TEST(ManualTables, Ep04k) {
  const auto checked =
      expect_tables("EP6504K", {{"LDM OSZ ATS VWS VWF", "0=OFF 1=ON"},
                                {"MIN", "0=VGA 1=DVI 9=HDMI1 10=HDMI2 13=DP 14=OPS"},
                                {"SHA", "0-24"},
                                {"FST NOR", "0=Off 1=Low 2=Medium 3=High"},
                                {"USR USG USB", "0-255>128"},
                                {"UOR UOG UOB", "0-100>-50"},
                                {"PHA", "0-63"},
                                {"HOR VER", "0-100 156-255>-100"},
                                {"OST", "0-15"},
                                {"OSH OSV", "0-254"},
                                {"OSL", "0=English 1=Chinese"},
                                {"OSO", "5-120"},
                                {"HAS", "0=HDMI 1=PC"},
                                {"DAS", "0=DisplayPort 1=PC"},
                                {"EDD", "0=DVI Only 1=Same as HDMI"},
                                {"EDH EDP", "0=4Kx2K 1=1080p"},
                                {"WFS", "0=VGA Only 1=Wake on All 2=Always On"},
                                {"RCU", "0=MENU 1=INFO 2=UP 3=DOWN 4=LEFT 5=RIGHT 6=ENTER 7=EXIT"},
                                {"POD", "0-30"},
                                {"POE", "0-19"}});
  // All but four actions, three texts and two pairs.
  EXPECT_EQ(checked, 126U - 9);
  EXPECT_EQ(decode_value(testing::command_of("EP6504K", "MAT"), Bytes{0x32}), "3x2");
  EXPECT_EQ(decode_value(testing::command_of("EP6504K", "DIV"), Bytes{0x60}), std::nullopt);
}

TEST(ManualTables, Ep24k) {
  const auto checked = expect_tables(
      "EP6524K", {{"IPC MSB OPC", "0=OFF 1=ON"},
                  {"MIN PIN PIO PIP", "0=VGA 9=HDMI1 10=HDMI2 11=HDMI3 12=HDMI4 13=DP1 14=OPS 16=DP2"},
                  {"SHA OST ZOM", "0-10"},
                  {"USR USG USB UOR UOG UOB PHA HOR VER OSH OSV", "0-100"},
                  {"AUS", "0=Audio In 1=Main Source 2=Source 2 3=Source 3 4=Source 4"},
                  {"OSL",
                   "0=English 1=French 2=German 13=Italian 15=Portuguese 16=Spanish 18=Chinese (Traditional) "
                   "19=Chinese (Simplified) 20=Japanese"},
                  {"OSO", "5=5 10=10 20=20 30=30 44=60 60=60"},
                  {"EH1 EH2", "0=1080p 1=4K30"},
                  {"EH3 EH4 EH5 ED1 ED2", "0=1080p 1=4K30 2=4K60"},
                  {"PSC", "0=Off 1=PIP Small 2=PIP Medium 3=PIP Large 4=Dual View 7=Quad View"},
                  {"PPO", "0=Bottom Left 1=Bottom Right 2=Top Left 3=Top Right"},
                  {"PRC", "0=Preset 1 1=Preset 2 2=Preset 3 3=Preset 4"},
                  {"PAS", "1=Full Screen 2=4:3 3=Letterbox"},
                  {"WFS", "0=Standby 1=Wake on All 2=Always On 3=Networked Standby"},
                  {"ATS", "0=Off 1=Main 2=Multi 3=All"},
                  {"DPN", "0=DP 1.1 1=DP 1.2"},
                  {"HCR", "0=Auto 1=Full 2=Limited"},
                  {"GMT", "0=Native 1=REC709 2=SMPTE C 3=EBU"},
                  {"TOC", "0=Auto 1=OPS 2=External"},
                  {"RCU",
                   "0=MUTE 1=LEFT 2=UP 3=RIGHT 4=INFO 5=EXIT 6=SWAP 7=VGA 8=DP1 9=HDMI1 11=DP2 12=HDMI2 "
                   "14=MENU 15=SOURCE 16=HDMI3 17=PIP "
                   "18=ENTER 19=PIP_SOURCE 20=SCALING 21=OPS 22=HDMI4 23=BRIGHTNESS 24=CONTRAST 25=DOWN "
                   "26=PIP_POSITION 27=VOLUME_DOWN "
                   "29=VOLUME_UP 30=AUTO 32=PRESET1 33=PRESET2 34=PRESET3 35=PRESET4 36=AUDIO_MAIN "
                   "37=AUDIO_2 38=AUDIO_3 39=AUDIO_4 67=FREEZE"}});
  // All but five actions, three texts and MAC.
  EXPECT_EQ(checked, 136U - 9);
}

TEST(ManualTables, AccessAndGuards) {
  using ::testing::UnorderedElementsAre;
  EXPECT_THAT(codes_where("EP6504K", [](const Command& c) { return !c.readable; }),
              UnorderedElementsAre("ADJ", "RCU", "ALL", "LDS", "SNS"));
  EXPECT_THAT(codes_where("EP6524K", [](const Command& c) { return !c.readable; }),
              UnorderedElementsAre("ADJ", "RCU", "ALL", "LDS", "SNS", "SWA", "PRC"));
  EXPECT_THAT(codes_where("EP6524K", [](const Command& c) { return !c.writable; }),
              UnorderedElementsAre("SER", "MNA", "GVE", "RTV", "MAC"));
  for (const auto* model : {"EP6504K", "EP6524K"}) {
    EXPECT_THAT(codes_where(model, [](const Command& c) { return c.guarded && !c.is_part; }),
                UnorderedElementsAre("BRA", "ALL", "NWE", "DIP", "LDS", "SNS"));
    EXPECT_EQ(codes_where(model, [](const Command& c) { return c.guarded && c.is_part; }).size(), 16U);
  }
}

TEST(ManualTables, TwelveModelsAndGamutOnTwo) {
  const std::map<std::string, std::size_t> commands{{"EP5804K", 126}, {"EP6504K", 126}, {"EP5024K", 135},
                                                    {"EP5824K", 135}, {"EP6524K", 136}, {"EPX100", 135}};
  EXPECT_EQ(find_family("ep04k")->models.size() + find_family("ep24k")->models.size(), 12U);
  for (const auto& [base, count] : commands) {
    for (const auto& name : {base, base + "-T"}) {
      EXPECT_EQ(codes_where(name.c_str(), [](const Command&) { return true; }).size(), count) << name;
      EXPECT_EQ(find_model(name)->profile->find("GMT") != nullptr, base == "EP6524K") << name;
    }
  }
}

TEST(Catalog, FindsAModelInAnySpelling) {
  EXPECT_EQ(find_model("ep6524k_t")->name, "EP6524K-T");
  EXPECT_EQ(find_model("Planar EP6524K"), find_model("EP6524K"));
  EXPECT_EQ(find_model("Planar EP6524K UHD"), nullptr);
  EXPECT_EQ(model_mentioned_in("Planar ep 6524k-t UHD")->name, "EP6524K-T");
  EXPECT_EQ(model_mentioned_in("UHD65"), nullptr);
}

TEST(Catalog, EachFamilyIsToldByCommandsThatNoOtherHas) {
  for (const auto& family : families()) {
    ASSERT_FALSE(family->identify_by.empty());
    for (const auto index : family->identify_by) {
      const auto has_it = [&](const ProfilePtr& other) {
        return other->find(family->commands[index].code) != nullptr;
      };
      EXPECT_EQ(std::ranges::count_if(families(), has_it), 1);
    }
  }
}

}  // namespace
}  // namespace planar::protocol
