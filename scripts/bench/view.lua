-- Reading a log: a view against `keep` with the same query, and a tally against a pipeline.
local bench, log = require("harness"), require("log")

local path

local function opened()
  path = path or log.write(bench.ROWS)
  bench.open(path)
  return path
end

local function median_of(work)
  local times = {}
  for run = 1, bench.RUNS do
    times[run] = work()
  end
  return bench.median(times)
end

local function time_after(setup, input)
  return median_of(function()
    opened()
    vim.tbl_map(bench.timed, setup)
    return bench.timed(input)
  end)
end

local function row(name, ours, other, target)
  bench.row(name, bench.ms(ours), bench.ms(other), ("%.2f×"):format(other / ours), target)
end

for _, query in ipairs({ "/INFO/", "!/INFO/", "/Exception/", "(time >= 09:00 & time < 12:00)", "!seen" }) do
  if bench.is_wanted("view " .. query) then
    bench.command(
      "view " .. query .. ", against keep",
      "1×",
      opened(),
      "Whittle view " .. query,
      "Whittle keep " .. query
    )
  end
end

for _, query in ipairs({ "/INFO/", "!/INFO/" }) do
  if bench.is_wanted("view " .. query .. ", narrowed") then
    local view, narrow = ":Whittle view " .. query, ":Whittle drop /org.example/"
    local keep = time_after({}, ":Whittle keep " .. query)
    row("view " .. query .. ", narrowed, against keep", time_after({ view }, narrow), keep, "2×")
    row("view " .. query .. ", then u, against keep", time_after({ view, narrow }, "u"), keep, "2×")
  end
end

for _, query in ipairs({ "!/INFO/", "!seen context=1" }) do
  if bench.is_wanted("view " .. query .. ", 100 more lines") then
    opened()
    local source, opening = vim.fn.bufnr(), bench.timed(":Whittle view " .. query)
    local follower = require("whittle.command.page.view").of(vim.fn.bufnr()).follower
    local function append()
      local rows = vim.fn.line("$")
      for index = 1, 100 do
        vim.fn.appendbufline(source, "$", ("line %d after %d"):format(index, rows))
      end
      local start = vim.uv.hrtime()
      follower.update()
      assert(vim.fn.line("$") >= rows + 100)
      return (vim.uv.hrtime() - start) / 1e6
    end
    append()
    row("view " .. query .. ", 100 more lines, against all", median_of(append), opening, "10×")
  end
end

local ADDRESS = [[\d+\.\d+\.\d+\.\d+]]
if bench.is_wanted("tally of addresses") and vim.fn.executable("rg") == 1 then
  local function counts()
    return vim.fn.sort(vim.tbl_map(vim.trim, vim.fn.getline(1, "$")))
  end
  local pipeline = ("%%!rg -o '%s' | sort | uniq -c | sort -rn"):format(ADDRESS)
  local tally = ([[Whittle tally /\v%s/]]):format(ADDRESS)
  bench.command("tally of addresses, against rg and sort", "1×", opened(), tally, pipeline, { result = counts })
end

if bench.is_wanted("tally of shapes") then
  local time = time_after({}, ":Whittle tally")
  bench.row(("tally of shapes (%d)"):format(vim.fn.line("$")), bench.ms(time), "", "", "500 ms")
end
