---Recognizes a buffer's text later on by its digest, even after a formatter has changed it during a save.
local load = require("whittle.read.load")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

local ROWS_PER_PART = 10000

---@class whittle.Versions
---@field formatted table<string, string[]> For each text of note, the texts that saving has made of it.
---@field sizes table<string, true> The sizes of those texts, which are quicker to compare.
---@field current? string The one of them that the buffer is known to have, or had before the save began.
---@field is_formatted? boolean A save has changed the text since, and nothing else has.
---@field tick? integer Its `changedtick` when it was last looked at.
---@field is_attached? boolean

---@type table<integer, whittle.Versions>
local by_buffer = {}

---@param buffer integer
---@return string
local function size_of(buffer)
  local rows = vim.api.nvim_buf_line_count(buffer)
  -- The offset of the row after the last would depend on 'endofline'.
  return rows .. " " .. vim.api.nvim_buf_get_offset(buffer, rows - 1)
end

---@param buffer integer
---@return string
local function hash(buffer)
  local rows, parts = vim.api.nvim_buf_line_count(buffer), {}
  for first = 1, rows, ROWS_PER_PART do
    -- A NUL is a line feed in Vim's strings, so that alone would not tell where a line ends.
    local part = [[sha256(join(getbufline(%d, %d, %d), "\n\r"))]]
    table.insert(parts, vim.api.nvim_eval(part:format(buffer, first, first + ROWS_PER_PART - 1)))
  end
  return rows .. table.concat(parts)
end

---Finds out which text the buffer has, and records it if only saving has changed it.
---@param buffer integer
---@param is_of_note? boolean It is recorded in any case.
---@return string digest
local function look(buffer, is_of_note)
  local versions, tick = by_buffer[buffer], vim.api.nvim_buf_get_changedtick(buffer)
  local digest = tick == versions.tick and not versions.is_formatted and versions.current or hash(buffer)
  local origin = versions.is_formatted and versions.current
  if origin and origin ~= digest then
    table.insert(versions.formatted[origin], digest)
  end
  if origin or is_of_note then
    versions.formatted[digest], versions.sizes[size_of(buffer)] = versions.formatted[digest] or {}, true
  end
  versions.current, versions.is_formatted, versions.tick = versions.formatted[digest] and digest, false, tick
  return digest
end

---@param buffer integer
local function look_if_it_may_be_back(buffer)
  local versions = by_buffer[buffer]
  if versions and not versions.current and versions.sizes[size_of(buffer)] then
    look(buffer)
  end
end

---The order of autocommands is not ours to choose, so each change is asked whether a save has made it.
---@param buffer integer
local function attach(buffer)
  local versions = by_buffer[buffer]
  local function on_change()
    versions.is_formatted = versions.current ~= nil and undocumented.is_saving()
    versions.current = versions.is_formatted and versions.current or nil
  end
  versions.is_attached = versions.is_attached
    or vim.api.nvim_buf_attach(buffer, false, {
      on_lines = on_change,
      on_reload = function()
        on_change()
        look_if_it_may_be_back(buffer)
      end,
      on_detach = function()
        versions.is_attached = false
        on_change()
      end,
      -- This ends an undo or a redo.
      on_changedtick = function()
        look_if_it_may_be_back(buffer)
      end,
    })
end

---After `:edit`, which detaches, the user may have made changes that nobody saw.
---@param buffer integer
local function attach_anew(buffer)
  local versions = by_buffer[buffer]
  if not versions.is_attached then
    versions.current, versions.is_formatted = nil, false
    attach(buffer)
  end
end

---@param buffer integer
local function after_saving(buffer)
  local versions = by_buffer[buffer]
  if versions and versions.current and vim.api.nvim_buf_is_loaded(buffer) then
    attach(buffer)
    -- A formatter may have worked on the file instead.
    load.refresh(buffer)
    if versions.is_formatted then
      look(buffer)
    end
  end
end

---An autocommand that is made only when the save begins comes after every formatter's.
---@param buffer integer
---@param group integer
local function await_end_of_saving(buffer, group)
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.api.nvim_create_autocmd("BufWritePost", {
    group = group,
    buffer = buffer,
    nested = true,
    callback = function()
      after_saving(buffer)
    end,
  })
end

local function listen()
  local group = vim.api.nvim_create_augroup("whittle.versions", {})
  vim.api.nvim_create_autocmd({ "BufReadPost", "BufWritePre" }, {
    group = group,
    callback = function(event)
      local buffer = event.buf
      if not by_buffer[buffer] or (event.event == "BufReadPost" and undocumented.is_saving()) then
        return
      end
      attach_anew(buffer)
      if event.event == "BufReadPost" then
        -- `:recover` tells no listener.
        by_buffer[buffer].current = nil
      else
        await_end_of_saving(buffer, group)
      end
      look_if_it_may_be_back(buffer)
    end,
  })
  vim.api.nvim_create_autocmd("BufWipeout", {
    group = group,
    callback = function(event)
      by_buffer[event.buf] = nil
    end,
  })
end

---The digest of the buffer's text. From now on, what saving makes of that text is recorded.
---@param buffer integer
---@return string
function M.note(buffer)
  if not next(by_buffer) then
    listen()
  end
  by_buffer[buffer] = by_buffer[buffer] or { formatted = {}, sizes = {} }
  attach_anew(buffer)
  return look(buffer, true)
end

---Whether a text is `origin`, or what one or more saves have made of that. Both are digests from `M.note`.
---@param buffer integer
---@param text string
---@param origin string
---@return boolean
function M.comes_from(buffer, text, origin)
  ---@type table<string, boolean?>, string[]
  local reached, pending = { [origin] = true }, { origin }
  while pending[1] do
    for _, later in ipairs(by_buffer[buffer].formatted[table.remove(pending)] or {}) do
      if not reached[later] then
        reached[later] = true
        table.insert(pending, later)
      end
    end
  end
  return reached[text] == true
end

return M
