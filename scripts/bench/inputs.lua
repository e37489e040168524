-- The generated files. Each function writes one and returns its path.
local M = {}

function M.lines(count, line_at)
  local path = vim.fn.tempname()
  local file = assert(io.open(path, "wb"))
  for row = 1, count do
    file:write(line_at(row), "\n")
  end
  file:close()
  return path
end

function M.repeated(text, times)
  return M.lines(1, function()
    return text:rep(times)
  end)
end

local function log_line(row, message)
  return ("2026-01-%02d %02d:%02d:%02d worker_%d request_id=%07d %s"):format(
    row % 28 + 1,
    row % 24,
    row % 60,
    row % 59,
    row % 8,
    row,
    message
  )
end

-- Half the lines say "all is ok" and a tenth are empty, half of those in pairs.
function M.log(rows, suffix)
  math.randomseed(1)
  local pair_ends = 0
  return M.lines(rows, function(row)
    local roll = math.random(400)
    if row == math.floor(rows / 2) then
      return log_line(row, "a rare event")
    elseif row == pair_ends or roll <= 31 then
      pair_ends = roll <= 10 and row + 1 or pair_ends
      return ""
    end
    return log_line(row, (roll <= 236 and "all is ok" or "slow reply, trying again") .. (suffix or ""))
  end)
end

function M.log_of(rows, message_at)
  return M.lines(rows, function(row)
    return log_line(row, message_at(row))
  end)
end

-- The log in entries of eight lines, of which all but the first are indented and between markers.
function M.entries(rows)
  return M.lines(rows, function(row)
    local place = row % 8
    local marker = place == 1 and " {{{" or place == 0 and " }}}" or ""
    return (place == 1 and "" or "\t")
      .. log_line(row, row % 3 == 0 and "slow" or row % 5 == 0 and "late" or "all is ok")
      .. marker
  end)
end

local FUNCTION = vim.split(
  [[
/* Adds up the café's entries, число %d. */
static int sum_entries_%d(struct entry *firstEntry, int max_count)
{
    int total = 0;
    for (int index = 0; index < max_count; ++index)
    {
        if (firstEntry[index].flags & ENTRY_IS_VALID)
        {
            total += compute_weight(&firstEntry[index], "weight %%d");
        }
        else
        {
            report_error(index, total); // not fatal
        }
    }
    return total;
}
]],
  "\n"
)

function M.code(rows)
  return M.lines(rows - rows % #FUNCTION - 1, function(row)
    return FUNCTION[(row - 1) % #FUNCTION + 1]:format(row)
  end)
end

return M
