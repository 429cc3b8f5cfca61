#include "app/files/yaml_document.hpp"

#include <cstdlib>

#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using Yaml = Site;

std::string value_of_a(const std::string& yaml) {
  const auto root = parse_yaml(yaml, "a.yaml");
  const auto* value = root->find("a");
  return value ? value->text("a") : "(absent)";
}

TEST_F(Yaml, ReadsVariablesInValuesFromTheEnvironment) {
  ::setenv("PLANAR_TEST_1", "x: #${HOME}", 1);
  ::setenv("PLANAR_TEST_EMPTY", "", 1);
  for (const auto& [written, read] : Cases{
           {"${PLANAR_TEST_1}", "x: #${HOME}"},
           {"'<${PLANAR_TEST_1}${PLANAR_TEST_EMPTY}>'", "<x: #${HOME}>"},
           {"$${PLANAR_TEST_1}", "${PLANAR_TEST_1}"},
           {"$PLANAR_TEST_1 $$ ${} ${a b} ${open", "$PLANAR_TEST_1 $$ ${} ${a b} ${open"},
           {"b # ${PLANAR_TEST_UNSET}\n${PLANAR_TEST_UNSET}: c", "b"},
       }) {
    EXPECT_EQ(value_of_a("a: " + written), read);
  }
}

TEST_F(Yaml, TakesADefaultAsAShellDoesAndDropsAVariablesLineBreak) {
  ::setenv("PLANAR_TEST_1", "one \r\n", 1);
  ::setenv("PLANAR_TEST_EMPTY", "", 1);
  for (const auto& [written, read] : Cases{
           {"<${PLANAR_TEST_1}>", "<one >"},
           {"${PLANAR_TEST_1:-${PLANAR_TEST_UNSET}}", "one "},
           {"${PLANAR_TEST_EMPTY:-mqtt://a:1}", "mqtt://a:1"},
           {"<${PLANAR_TEST_UNSET:-}>", "<>"},
           {"<${PLANAR_TEST_UNSET:-\"\"}>", "<>"},
           {"${PLANAR_TEST_UNSET:-'a b'}", "a b"},
           {"${PLANAR_TEST_UNSET:-${PLANAR_TEST_EMPTY:-a:-b}c}d", "a:-bcd"},
           {"$${PLANAR_TEST_UNSET:-a}", "${PLANAR_TEST_UNSET:-a}"},
       }) {
    EXPECT_EQ(value_of_a("a: " + written), read);
  }
  EXPECT_THAT(logged, IsEmpty());
  EXPECT_THAT(refusal("web:\n  listen: 0.0.0.0:80\n  password: ${PLANAR_TEST_UNSET:-}"),
              HasSubstr("password is empty"));
}

TEST_F(Yaml, KeepsOtherFormsOfAVariableWithAWarningThatShowsNoSecret) {
  for (const std::string form :
       {"${A-secret}", "${A:?secret}", "${A:=secret}", "${ secret }", "${#secret}", "${A:-secret"}) {
    logged.clear();
    EXPECT_EQ(value_of_a("a: '" + form + "'"), form);
    EXPECT_THAT(logged,
                ElementsAre(AllOf(HasSubstr(":1: a ${...} here is kept as text"), Not(HasSubstr("secret")))));
  }
}

TEST_F(Yaml, AVariableMayHoldANumberButMustBeSet) {
  ::setenv("PLANAR_TEST_QOS", "1", 1);
  EXPECT_EQ(load("mqtt:\n  url: mqtt://a\n  qos: ${PLANAR_TEST_QOS}").broker.qos, 1);
  EXPECT_EQ(refusal("\nname: ${PLANAR_TEST_UNSET}"),
            "site.yaml:2: the environment variable PLANAR_TEST_UNSET is not set");
}

TEST_F(Yaml, FollowsAliasesAndMerges) {
  for (const auto& [yaml, a] : Cases{
           {"b: &b text\na: *b", "text"},
           {"b: &b {a: merged}\n<<: *b", "merged"},
           {"b: &b {a: merged}\n<<: *b\na: own", "own"},
           {"<<: [{a: first}, {a: second}]", "first"},
       }) {
    EXPECT_EQ(value_of_a(yaml), a);
  }
}

TEST_F(Yaml, ReadsValuesAsTheStandardSays) {
  for (const auto& [yaml, a] : Cases{
           {"%YAML 1.2\n---\na: 007\n...\n---\n", "007"},
           {"a: !!str ON", "ON"},
           {"a: ~", "(absent)"},
           {"a: 'null'", "null"},
           {"a: b\t\t# aligned with tabs", "b"},
           {"{a: b\t}", "b"},
           {"a: 'b\t'", "b\t"},
           {"a: |\n  b\n", "b\n"},
           {R"(a: "\_é\N\xe9")", "\u00A0é\u0085é"},
           {R"({"a": "\ud83d\udcfa \\ud83d\u00e9"})", "📺 \\ud83dé"},
           {R"(a: \ud83d\udcfa)", R"(\ud83d\udcfa)"},
       }) {
    EXPECT_EQ(value_of_a(yaml), a);
  }
}

TEST_F(Yaml, AQuoteThatIsNeverClosedLosesNoDisplay) {
  const std::string message = "site.yaml:5: not valid YAML: a quote opens here or below, and is never closed";
  for (const auto* end : {"", "\n", "\n\n  "}) {
    expect_refusals({{"\"Hall", message}, {"'Hall", message}},
                    any_broker + "displays:\n- id: a\n  address: a\n  name: ",
                    std::string("\n- id: b\n  address: b") + end);
  }
}

TEST_F(Yaml, AFaultGivesItsLineAndCause) {
  expect_refusals({
      {"a: 1\nb: c: d", "site.yaml:2: not valid YAML: illegal map value"},
      {"a:\n\tb: 1", "indented with spaces, never tabs"},
      {"a: 1\nb:\u00A02\nc: 3\n  d: 4", "no-break spaces"},
      {"a: {b: ${C}}", "a value with ${NAME}, a bracket or a ? needs quotes"},
      {"a: @b", "a value that starts with @ or ` needs quotes"},
      {"a: [b,\n", "site.yaml:1: not valid YAML: end of sequence flow not found"},
      {"a: 1\nb: c\x04z", "site.yaml:2: not valid YAML: this line holds a control character"},
      {R"(a: "\0")", "a value can't hold a zero byte"},
      {"a: 1\na: 2", R"(site.yaml:2: the key "a" is given twice)"},
      {"a: 1\n---\nb: 2", "site.yaml:3: a second YAML document starts here"},
      {"a: !secret b", "YAML tags are not understood"},
      {"a: {{ b }}", "a key must be text"},
      {"<<: a", "<< takes a map, or a list of maps"},
      {",", "site.yaml:1: not valid YAML"},
  });
}

TEST_F(Yaml, AliasesThatMultiplyAreRefused) {
  std::string bomb = "a0: &a0 [x]\n";
  for (int level = 1; level <= 30; ++level)
    bomb += fmt::format("a{0}: &a{0} [{1}]\n", level, repeated(fmt::format("*a{}, ", level - 1), 9));
  const std::string too_many =
      "the file holds too many values: over 1,500,000, counting what its aliases expand to";
  expect_refusals({
      {bomb, too_many},
      {"a: &a " + repeated("x", 4096) + "\nb:\n" + repeated("- *a\n", 25'000), too_many},
      {"a: &a [*a]", "an alias can't stand inside its own anchor"},
      {"a: &a {<<: *a}", "an alias can't stand inside its own anchor"},
  });
}

TEST_F(Yaml, IsLimitedInEveryDirection) {
  expect_refusals({
      {repeated("[", 17) + repeated("]", 17), "nested more than 16 deep"},
      {repeated("- ", 100'000), "nested more than 16 deep"},
      {"a: " + repeated("x", 4097), "a value is over the limit of 4096 bytes"},
      {numbered("k@: 1\n", 4001), "site.yaml:4001: a map is over the limit of 4000 keys"},
      {"<<: {" + numbered("k@: 1, ", 101) + "}", "<< merges too many keys"},
      {std::string(1'100'000, '['), "site.yaml: the file holds too many values"},
  });
}

}  // namespace
}  // namespace planar::app
