-- Times a job both ways, checks that the results are equal, and prints a row of the table.
local M = { ROWS = tonumber(arg[1]) or 300000, RUNS = tonumber(arg[2]) or 3, SPIDER = arg[4] or "" }
M.LOG = (arg[6] or "") ~= "" and vim.fn.fnamemodify(arg[6], ":p") or ""
local ONLY = arg[3] or ""

-- A command line, or keys.
function M.timed(input)
  collectgarbage()
  local start = vim.uv.hrtime()
  if input:find("^:") then
    M.output = vim.fn.execute(input)
  else
    vim.api.nvim_feedkeys(vim.keycode(input), "tx", false)
  end
  -- Folds are computed only when something asks for them.
  vim.fn.foldlevel(".")
  assert(vim.v.errmsg == "", vim.v.errmsg)
  return (vim.uv.hrtime() - start) / 1e6
end

function M.open(path)
  vim.fn.setqflist({}, "f")
  vim.cmd("silent! %bwipeout! | set foldmethod& foldlevel& | silent edit " .. vim.fn.fnameescape(path))
  vim.v.errmsg = ""
end

function M.warm_up()
  require("whittle").execute("count /warm/")
  vim.fn.setline(3, vim.fn.getline(3) .. "!")
end

function M.fingerprint()
  local path = vim.fn.tempname()
  vim.cmd("silent noautocmd write " .. vim.fn.fnameescape(path))
  local file = assert(io.open(path, "rb"))
  local sums = {}
  for block in file:lines(2 ^ 20) do
    table.insert(sums, vim.fn.sha256(block))
  end
  file:close()
  os.remove(path)
  return table.concat(sums)
end

-- ONLY is a list of name parts with commas.
function M.is_wanted(name)
  return vim.iter(vim.split(ONLY, ",")):any(function(part)
    return name:find(part, 1, true) ~= nil
  end)
end

function M.median(values)
  table.sort(values)
  return values[math.ceil(#values / 2)]
end

function M.row(name, ours, builtin, ratio, target)
  io.write(("| %-48s | %10s | %10s | %7s | %-10s |\n"):format(name, ours, builtin, ratio, target))
  io.flush()
end

function M.ms(time)
  return (time < 0.5 and "%.4f" or time < 100 and "%.1f" or "%.0f"):format(time)
end

-- `result` reads what must be equal after both; without one, it is the text.
function M.compare(name, target, path, ours, builtin, options)
  if not M.is_wanted(name) then
    return
  end
  options = options or {}
  local times, results = { {}, {} }, {}
  for run = 1, M.RUNS do
    for side, keys in ipairs({ ours, builtin }) do
      M.open(path)
      vim.cmd(options.setup or "")
      vim.fn.foldlevel(".")
      if options.is_warm and side == 1 then
        M.warm_up()
      elseif options.is_warm then
        vim.fn.setline(3, vim.fn.getline(3) .. "!")
      end
      vim.g.count = 0
      table.insert(times[side], M.timed(keys) / (options.presses or 1))
      results[side] = run == 1 and (options.result or M.fingerprint)() or results[side]
    end
  end
  assert(vim.deep_equal(results[1], results[2]), name .. ": the results differ")
  local our_time, their_time = M.median(times[1]), M.median(times[2])
  local ratio = options.is_cost and our_time / their_time or their_time / our_time
  M.row(name, M.ms(our_time), M.ms(their_time), ("%.2f×"):format(ratio), (options.is_cost and "cost " or "") .. target)
end

function M.command(name, target, path, ours, builtin, options)
  M.compare(name, target, path, ":" .. ours, ":" .. builtin, options)
end

function M.cursor()
  return vim.api.nvim_win_get_cursor(0)
end

return M
