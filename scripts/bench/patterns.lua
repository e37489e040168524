-- Substitutions with patterns that a regex alone cannot match, and on text that is not ASCII.
local bench, inputs = require("harness"), require("inputs")

local LOG = inputs.log(bench.ROWS)
local function beside(words)
  return inputs.log_of(bench.ROWS, function(line)
    return (line % 4 == 0 and "the cache is warm " or "all is ok ") .. words[line % #words + 1]
  end)
end
local ARGUMENTS = inputs.log_of(bench.ROWS, function(line)
  return line % 4 == 0 and "bad argv[12] in the the call" or line % 2 == 0 and "all is ok" or "slow"
end)
for _, job in ipairs({
  { "look-behind", "4×", ARGUMENTS, [[/\(argv\[\)\@<=\d\+/N/g]] },
  { "lines without", "3×", LOG, [[/^\(.*all is ok\)\@!.\+/X/]] },
  { "doubled words", "3×", ARGUMENTS, [[/\<\(\w\+\) \1\>/\1/g]] },
  { "doubled lines", "3×", LOG, [[/^\(.*\)\n\1$/\1/e]] },
  { "not after", "", LOG, [[/\(worker_[0-3].*\)\@<!slow/fast/]] },
  { "both at once", "", LOG, [[/^.*worker_3\&.*slow/X/]] },
  { "thousands", "", LOG, [[/\d\zs\ze\%(\d\{3}\)\+\d\@!/,/g]] },
  { "past a column", "", LOG, [[/\%>60v.\+//]] },
  { "literal, ASCII", "", beside({ "done" }), "/cache/store/g" },
  { "literal, clusters", "0.9×", beside({ "✔️", "नमस्ते" }), "/cache/store/g" },
  { "word, ASCII", "", beside({ "cafe privet" }), [[/\<cache\>/store/g]] },
  { "word, other scripts", "0.9×", beside({ "café привет" }), [[/\<cache\>/store/g]] },
}) do
  bench.command("pattern: " .. job[1], job[2], job[3], "%Whittle s" .. job[4], "%s" .. job[4])
end
