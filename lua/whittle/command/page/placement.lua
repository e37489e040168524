---Shows a view or a tally in place of its source or beside it, and closes it again.
local pages = require("whittle.command.page")
local scoped = require("whittle.nvim.scoped")

local M = {}

---@class whittle.PlacedPage: whittle.OpenPage
---@field replaced? integer The buffer that its window showed before, unless the window was made for it.

---By buffer: how many pages keep it loaded, and its own 'bufhidden'.
---@type table<integer, { count: integer, bufhidden: any }>
local holds = {}

---@param buffer integer
---@return function release
local function keep_loaded(buffer)
  local hold = holds[buffer] or { count = 0, bufhidden = vim.bo[buffer].bufhidden }
  holds[buffer], hold.count, vim.bo[buffer].bufhidden = hold, hold.count + 1, "hide"
  return function()
    hold.count = hold.count - 1
    if hold.count == 0 then
      holds[buffer] = nil
      if vim.api.nvim_buf_is_valid(buffer) and vim.bo[buffer].bufhidden == "hide" then
        vim.bo[buffer].bufhidden = hold.bufhidden
      end
    end
  end
end

---A page outlives a jump to another buffer, so that CTRL-O can come back, but not its window.
---@param buffer integer
---@return integer autocommand
local function close_with_window(buffer)
  local home = vim.api.nvim_get_current_win()
  return vim.api.nvim_create_autocmd("WinClosed", {
    callback = function(event)
      local closed = vim.fn.str2nr(event.match)
      if closed == home or vim.fn.winbufnr(closed) == buffer then
        vim.schedule(function()
          home = vim.fn.win_findbuf(buffer)[1] or home
          if vim.api.nvim_buf_is_valid(buffer) and not vim.api.nvim_win_is_valid(home) then
            pcall(vim.api.nvim_buf_delete, buffer, { force = true })
          end
        end)
      end
    end,
  })
end

---Afterwards the page is the current buffer.
---@param page whittle.PlacedPage
---@param kind string
---@param content whittle.PageContent
---@param keys whittle.PageKey[]
function M.open(page, kind, content, keys)
  local mods = page.call.mods or {}
  local is_split_asked = mods.vertical or mods.horizontal or (mods.split or "") ~= "" or (mods.tab or -1) >= 0
  if is_split_asked or vim.wo.winfixbuf or vim.fn.win_gettype() ~= "" then
    vim.cmd.split({ mods = { vertical = mods.vertical, split = mods.split, tab = mods.tab, keepalt = true } })
  else
    page.replaced = vim.api.nvim_get_current_buf()
  end
  local release = keep_loaded(page.source)
  pages.show(page, kind, content, keys)
  local buffer = vim.api.nvim_get_current_buf()
  vim.bo[buffer].bufhidden = "hide"
  local autocommand = close_with_window(buffer)
  vim.api.nvim_create_autocmd("BufWipeout", {
    buffer = buffer,
    callback = function()
      release()
      pcall(vim.api.nvim_del_autocmd, autocommand)
    end,
  })
  -- `:bdelete` and `:bunload` close it too. So would `:edit`, but that has loaded it again by then.
  vim.api.nvim_create_autocmd("BufUnload", {
    buffer = buffer,
    callback = vim.schedule_wrap(function()
      if vim.api.nvim_buf_is_valid(buffer) and not vim.api.nvim_buf_is_loaded(buffer) then
        pcall(vim.api.nvim_buf_delete, buffer, { force = true })
      end
    end),
  })
end

---Puts back what the page has replaced, or closes the window that was made for it.
---@param page whittle.OpenPage
function M.close(page)
  local replaced = (page --[[@as whittle.PlacedPage]]).replaced
  local is_alone = vim.fn.winnr("$") == 1 and vim.fn.tabpagenr("$") == 1
  for _, buffer in ipairs((replaced or is_alone) and { replaced or page.source, page.source } or {}) do
    if vim.api.nvim_buf_is_valid(buffer) then
      scoped.under("keepalt keepjumps", function()
        vim.api.nvim_win_set_buf(0, buffer)
      end)
      page.window = vim.api.nvim_get_current_win()
      break
    end
  end
  pages.close(page)
end

return M
