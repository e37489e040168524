---Neovim's own code for folds and lines, where LuaJIT reaches it and its types are known. The tests of
---folds and of large files run with it and without.
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local windows = require("whittle.nvim.windows")

local M = {}

local MAXLNUM = 2 ^ 31 - 1
---Lines are gathered into blocks that stay in the processor's cache.
local BLOCK_BYTES = 2 ^ 18

---@type boolean, any
local is_reached, symbols = pcall(function()
  local ffi = require("ffi")
  ffi.cdef([[
    extern int whittle_fold_holds __asm__("disable_fold_update");
    extern void *whittle_window __asm__("curwin");
    void whittle_shift_folds(void *window, int32_t first, int32_t last, int32_t by, int32_t later_by)
      __asm__("foldMarkAdjust");
    const char *whittle_line(int32_t line) __asm__("ml_get");
    int32_t whittle_line_length(int32_t line) __asm__("ml_get_len");
  ]])
  local c = ffi.C --[[@as any]]
  assert(vim.fn.has("nvim-0.13") == 0 and vim._foldupdate and require("string.buffer"))
  assert(c.whittle_line and c.whittle_line_length)
  return c.whittle_fold_holds and c.whittle_window and c.whittle_shift_folds and c
end)

M.are_reached = is_reached

---@type any
local block = is_reached and require("string.buffer").new()

---Writes rows as they are in memory, each with its closing NUL, until `most_bytes` are reached. `:write` looks
---at every byte, and the API makes a string of every line. Only for when the internals are reached.
---@param file file
---@param first integer
---@param stop integer The row after the last.
---@param most_bytes integer
---@return integer rows How many were written; none if writing failed.
---@return integer bytes
function M.write_lines(file, first, stop, most_bytes)
  local row, bytes = first, 0
  stop = math.min(stop, vim.api.nvim_buf_line_count(0))
  file:setvbuf("no")
  while row < stop and bytes < most_bytes do
    block:reset()
    while row < stop and #block < BLOCK_BYTES do
      row = row + 1
      -- The pointer holds only until the next call.
      local length = symbols.whittle_line_length(row)
      block:putcdata(symbols.whittle_line(row), length + 1)
    end
    bytes = bytes + #block
    local is_written = file:write(block)
    if #block > 2 * BLOCK_BYTES then
      block:free()
    end
    if not is_written then
      return 0, 0
    end
  end
  return row - first, bytes
end

---@param work function
local function in_each_window(work)
  for _, window in ipairs(editor.windows()) do
    windows.call(window, work)
  end
end

---`:s` updates computed folds once, but the API does after every change, which takes syntax folds
---50 ms each time. This holds them back as `:move` does. Without the internals it is just slower.
---@param first integer
---@param stop integer `work` changes no row before `first`, and none from this one on.
---@param work function
function M.with_one_fold_update(first, stop, work)
  if not is_reached then
    return work()
  end
  -- Folds that are yet to be computed would pass for computed.
  in_each_window(function()
    vim.fn.foldlevel(1)
  end)
  local rows = vim.api.nvim_buf_line_count(0)
  symbols.whittle_fold_holds = symbols.whittle_fold_holds + 1
  errors.finally(work, function()
    symbols.whittle_fold_holds = symbols.whittle_fold_holds - 1
    -- After rows have gone, a fold may end as many too early.
    stop = math.min(stop + math.max(vim.api.nvim_buf_line_count(0) - rows, 0), vim.api.nvim_buf_line_count(0))
    for _, window in ipairs(editor.windows()) do
      vim._foldupdate(window, first, math.max(stop, first + 1))
    end
  end)
end

---Has a change leave every fold as it is. The API takes the first row that it replaces for deleted, so a
---fold that starts or ends there would lose its last line. Meanwhile the folds have spare rows there,
---on which none does. Windows may scroll. Without the internals it just runs the change.
---@param row integer
---@param most_gone integer How many rows may go from `row` on.
---@param change function
function M.with_folds_locked(row, most_gone, change)
  if not is_reached then
    return change()
  end
  -- In Insert mode a single row would join the fold above.
  local rows, spare = vim.api.nvim_buf_line_count(0), most_gone + 2
  in_each_window(function()
    symbols.whittle_shift_folds(symbols.whittle_window, row + 1, MAXLNUM, spare, 0)
  end)
  errors.finally(change, function()
    local left = spare + vim.api.nvim_buf_line_count(0) - rows
    in_each_window(function()
      symbols.whittle_shift_folds(symbols.whittle_window, row + 1, row + left, MAXLNUM, -left)
    end)
  end)
end

return M
