-- Everyday jobs on a varied log, against the built-in and against a shell tool that the buffer is piped to.
local bench, log = require("harness"), require("log")

local ADDRESS, ADDRESS_FOR_TOOLS = [[\d\+\.\d\+\.\d\+\.\d\+]], [['[0-9]+\.[0-9]+\.[0-9]+\.[0-9]+']]

-- `rg --count-matches` writes to the screen and not to the messages, so its count goes through a file.
local COUNT_FILE = vim.fn.tempname()

local function counted()
  return bench.output:match("(%d+) match") or vim.fn.readfile(COUNT_FILE)[1]
end

local function listed()
  return vim.tbl_map(function(item)
    return item.lnum
  end, vim.fn.getloclist(0))
end

-- `needs` is a pattern that the log must have. `RARE` stands for a word that is on few lines.
local JOBS = {
  { "drop INFO", "Whittle drop INFO", "g/INFO/d _", "%!rg -v INFO", needs = "INFO" },
  { "keep Exception", "Whittle keep Exception", "v/Exception/d _", "%!rg Exception", needs = "Exception" },
  { "s/INFO/NOTE/g", "%Whittle s/INFO/NOTE/g", "%s/INFO/NOTE/g", "%!sd INFO NOTE", needs = "INFO" },
  {
    "replace IP addresses",
    "%Whittle s/" .. ADDRESS .. "/IP/g",
    "%s/" .. ADDRESS .. "/IP/g",
    "%!sd " .. ADDRESS_FOR_TOOLS .. " IP",
    needs = ADDRESS,
  },
  { [[s/\d\+/N/g]], [[%Whittle s/\d\+/N/g]], [[%s/\d\+/N/g]], "%!sd '[0-9]+' N", needs = [[\d]] },
  { "drop (seen)", "Whittle drop (seen)", false, [[%!awk '\!seen[$0]++']], needs = "^" },
  {
    "count IP addresses",
    "Whittle count /" .. ADDRESS .. "/",
    "%s/" .. ADDRESS .. "//gn",
    "w !rg --count-matches " .. ADDRESS_FOR_TOOLS .. " >" .. vim.fn.shellescape(COUNT_FILE, true),
    needs = ADDRESS,
    result = counted,
  },
  {
    "list a rare word",
    "Whittle list RARE",
    "lvimgrep /RARE/j % | lopen",
    [[call setloclist(0, [], ' ', #{lines: systemlist('rg -n RARE', bufnr()), efm: '%l:%m'}) | lopen]],
    needs = "RARE",
    result = listed,
  },
}

JOBS = vim.tbl_filter(function(job)
  return bench.is_wanted("logs: " .. job[1])
end, JOBS)
if #JOBS == 0 then
  return
end

-- Of the words with eight letters or more, the first of those that occur least often.
local function rarest_word(path)
  local counts, words = {}, {}
  for line in io.lines(path) do
    for word in line:gmatch("%a%a%a%a%a%a%a%a+") do
      words[#words + 1] = not counts[word] and word or nil
      counts[word] = (counts[word] or 0) + 1
    end
  end
  return vim.iter(words):fold(words[1] or "none", function(rarest, word)
    return counts[word] < counts[rarest] and word or rarest
  end)
end

local PATH = bench.LOG ~= "" and bench.LOG or log.write(bench.ROWS)
local RARE = bench.LOG ~= "" and rarest_word(PATH) or log.RARE_WORD

-- A peer that takes this many times as long as the other is not run more than three times.
local FAR_BEHIND = 3

local function row(...)
  io.write(("| %-22s | %7s | %8s | %14s | %13s | %14s |\n"):format(...))
  io.flush()
end

local function measure(job)
  local tool = job[4]:match("[!'](%l+) %S")
  local ours, again, builtin = { line = job[2] }, { line = job[2], is_second = true }, { line = job[3] }
  local piped = { line = vim.fn.executable(tool) == 1 and job[4] }
  local expected
  for run = 1, bench.RUNS do
    for _, side in ipairs({ ours, builtin, piped, again }) do
      local other = side == builtin and piped or side == piped and builtin or {}
      if side.line and not (run > 3 and other.ms and side.ms > FAR_BEHIND * other.ms) then
        bench.open(PATH)
        if side.is_second then
          require("whittle").execute("count /warm/")
        end
        side.times = side.times or {}
        table.insert(side.times, bench.timed(":" .. side.line:gsub("RARE", RARE)))
        side.ms = bench.median(side.times)
        if run == 1 then
          local result = (job.result or bench.fingerprint)()
          expected = expected or result
          assert(vim.deep_equal(result, expected), side.line .. ": the results differ")
        end
        vim.cmd.lclose()
      end
    end
  end
  local fastest = math.min(builtin.ms or math.huge, piped.ms or math.huge)
  row(
    job[1],
    bench.ms(ours.ms),
    builtin.ms and bench.ms(builtin.ms) or "",
    piped.ms and ("%s (%s)"):format(bench.ms(piped.ms), tool) or "no " .. tool,
    fastest < math.huge and ("%.2f"):format(fastest / ours.ms) or "",
    bench.ms(again.ms)
  )
end

bench.open(PATH)
local about = "\n%s: %d lines, %.1f MiB; the rare word is %s\n\n"
local name = bench.LOG ~= "" and vim.fs.basename(PATH) or "A generated log"
io.write(about:format(name, vim.fn.line("$"), vim.fn.getfsize(PATH) / 2 ^ 20, RARE))
row("Job", "Whittle", "Built-in", "Shell tool", "Times as fast", "Second command")
row("---", "--:", "--:", "--:", "--:", "--:")
vim.o.shelltemp = false
for _, job in ipairs(JOBS) do
  bench.open(PATH)
  if vim.fn.search((job.needs:gsub("RARE", RARE)), "cnw") > 0 then
    measure(job)
  else
    row(job[1], "no match", "", "", "", "")
  end
end
