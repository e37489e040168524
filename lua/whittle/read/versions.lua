---Recognizes a buffer's text later on, even after a formatter has changed it during a save.
local load = require("whittle.read.load")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

local ROWS_PER_PART = 10000

---The digests of a text, and of what saving has made of it.
---@alias whittle.Version table<string, boolean>

---@class whittle.Follower
---@field versions table<string, whittle.Version> By digest. A version goes once nobody else holds it.
---@field sizes table<integer, boolean> The line counts of those texts.
---@field current? whittle.Version The one that the buffer is known to have.
---@field is_formatted? boolean A save has changed the text since, and nothing else has.
---@field is_attached? boolean

---@type table<integer, whittle.Follower>
local followers = {}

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

---Looks which version the buffer has. A text that only saving has changed joins the version that it was.
---@param buffer integer
---@param follower whittle.Follower
---@return string digest
local function look(buffer, follower)
  local digest = hash(buffer)
  if follower.is_formatted and follower.current then
    follower.current[digest], follower.versions[digest] = true, follower.current
    follower.sizes[vim.api.nvim_buf_line_count(buffer)] = true
  end
  follower.current, follower.is_formatted = follower.versions[digest], false
  return digest
end

---The order of autocommands is not ours to choose, so each change is asked whether a save has made it.
---@param buffer integer
---@param follower whittle.Follower
local function attach(buffer, follower)
  local function on_change()
    if follower.current and undocumented.is_saving() then
      follower.is_formatted = true
    else
      follower.current, follower.is_formatted = nil, false
    end
  end
  follower.is_attached = follower.is_attached
    or vim.api.nvim_buf_attach(buffer, false, {
      on_lines = on_change,
      on_reload = function()
        on_change()
        look(buffer, follower)
      end,
      on_detach = function()
        follower.is_attached = false
        on_change()
      end,
      -- This ends an undo or a redo, which may have brought a version back.
      on_changedtick = function()
        if not follower.current and follower.sizes[vim.api.nvim_buf_line_count(buffer)] then
          look(buffer, follower)
        end
      end,
    })
end

---@param buffer integer
local function catch_up(buffer)
  local follower = followers[buffer]
  if follower and vim.api.nvim_buf_is_loaded(buffer) and (follower.is_formatted or not follower.is_attached) then
    attach(buffer, follower)
    look(buffer, follower)
  end
end

local function listen()
  local group = vim.api.nvim_create_augroup("whittle.versions", {})
  vim.api.nvim_create_autocmd("BufWritePost", {
    group = group,
    nested = true,
    callback = function(event)
      if followers[event.buf] and followers[event.buf].current then
        -- A formatter may have worked on the file instead.
        load.refresh(event.buf)
        catch_up(event.buf)
        -- For one whose autocommand comes after this.
        vim.schedule(function()
          catch_up(event.buf)
        end)
      end
    end,
  })
  vim.api.nvim_create_autocmd("BufReadPost", {
    group = group,
    callback = function(event)
      catch_up(event.buf)
    end,
  })
  vim.api.nvim_create_autocmd("BufWipeout", {
    group = group,
    callback = function(event)
      followers[event.buf] = nil
    end,
  })
end

---What to look for in a version, to know whether the buffer has it.
---@param buffer integer
---@return string
function M.digest(buffer)
  return followers[buffer] and look(buffer, followers[buffer]) or hash(buffer)
end

---The version that the buffer has now.
---@param buffer integer
---@return whittle.Version
function M.note(buffer)
  if not next(followers) then
    listen()
  end
  local follower = followers[buffer] or { versions = setmetatable({}, { __mode = "v" }), sizes = {} }
  followers[buffer] = follower
  attach(buffer, follower)
  local digest = look(buffer, follower)
  local version = follower.current or { [digest] = true }
  follower.current, follower.versions[digest] = version, version
  follower.sizes[vim.api.nvim_buf_line_count(buffer)] = true
  return version
end

return M
