---Notes which rows of a large buffer change, so that the engine can patch its copy when next asked.
local process = require("whittle.engine.process")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---Past this many, listening costs other commands more than reading anew would cost us.
local MOST_CHANGES = 500

---@class whittle.Watch
---@field stamp integer Names the moment at which `changes` begin.
---@field changes [integer, integer, integer][] Each has the first row, the old end and the new end.
---@field tick integer

---@type table<integer, whittle.Watch>
local watches = {}
local last_stamp = 0

---@param buffer integer
---@return whittle.Watch
local function attach(buffer)
  ---@type whittle.Watch
  local watch = { stamp = 0, changes = {}, tick = 0 }
  local function forget()
    if watches[buffer] == watch then
      watches[buffer] = nil
      process.notify("forget", buffer)
    end
    return true
  end
  local calls = 0
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function(_, _, tick, first, old_end, new_end)
      calls = #watch.changes == 0 and 1 or calls + 1
      if watches[buffer] ~= watch or #watch.changes >= MOST_CHANGES or calls > 10 * MOST_CHANGES then
        return forget()
      end
      local last = watch.changes[#watch.changes]
      -- Typing changes the same rows again and again.
      if not (last and old_end == new_end and last[1] <= first and new_end <= last[3]) then
        table.insert(watch.changes, { first, old_end, new_end })
      end
      watch.tick = tick or watch.tick
    end,
    on_changedtick = function(_, _, tick)
      watch.tick = tick
    end,
    on_reload = forget,
    on_detach = forget,
  })
  -- `:recover` tells no listener.
  vim.api.nvim_create_autocmd("BufReadPost", {
    buffer = buffer,
    group = vim.api.nvim_create_augroup("whittle.watch." .. buffer, {}),
    callback = forget,
  })
  watches[buffer] = watch
  return watch
end

---@param _ whittle.Question.changes
---@param job whittle.Job
---@return whittle.Changes
function M.changes(_, job)
  local watch = watches[job.buffer] or attach(job.buffer)
  last_stamp = last_stamp + 1
  -- A reload runs its autocommands before it tells anyone of the new text.
  local has_seen_all = watch.tick == job.tick and not undocumented.is_called_by("event")
  local answer = { since = has_seen_all and watch.stamp or 0, stamp = last_stamp, changes = watch.changes }
  watch.stamp, watch.changes, watch.tick = last_stamp, {}, job.tick
  return answer
end

return M
