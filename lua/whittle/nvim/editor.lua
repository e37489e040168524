---The editor's state, in the units of the engine.
local M = {}

local SHAPES = { v = "v", V = "V", ["\22"] = "\22", s = "v", S = "V", ["\19"] = "\22" }
local TYPING = { i = "insert", R = "insert", c = "cmdline" }

---@return whittle.Mode
---@return whittle.Shape? shape Of the Visual mode, or of the forced motion.
function M.mode()
  local code = vim.api.nvim_get_mode().mode
  if code:sub(1, 2) == "no" then
    return "operator", SHAPES[code:sub(3)]
  end
  local letter = code:sub(1, 1)
  return SHAPES[letter] and "visual" or TYPING[letter] or "normal", SHAPES[letter]
end

---The first and the last row of the closed fold around a row.
---@param row integer
---@return [integer, integer]?
function M.closed_fold(row)
  local line = vim.fn.foldclosed(row + 1)
  return line > 0 and { line - 1, vim.fn.foldclosedend(line) - 1 } or nil
end

---@return boolean
function M.is_select_mode()
  return vim.fn.mode():find("^[sS\19]") ~= nil
end

---Whether one place comes before another. Each is a row or a line, and then a column.
---@param one integer[]
---@param other integer[]
---@return boolean
function M.precedes(one, other)
  return one[1] < other[1] or (one[1] == other[1] and one[2] < other[2])
end

---The marks of this buffer, and the global ones of every buffer.
---@return vim.fn.getmarklist.ret.item[]
function M.marks()
  return vim.list_extend(vim.fn.getmarklist(vim.api.nvim_get_current_buf()), vim.fn.getmarklist())
end

---@return boolean
function M.has_undo()
  local levels = vim.bo.undolevels
  -- The number stands for "the global value"; see `:help 'undolevels'`.
  return (levels == -123456 and vim.go.undolevels or levels) >= 0
end

---Whether the buffer is one for a file, and may be changed.
---@return boolean
function M.is_ordinary()
  return vim.bo.buftype == "" and vim.bo.modifiable
end

---Those that show the buffer.
---@return integer[]
function M.windows()
  return vim.fn.win_findbuf(vim.api.nvim_get_current_buf())
end

---@return table
function M.this_window()
  return vim.wo[vim.api.nvim_get_current_win()][0]
end

---@return whittle.Pos
function M.cursor()
  local cursor = vim.api.nvim_win_get_cursor(0)
  -- While `nvim -c` runs, the cursor is still on line 0.
  return { math.max(cursor[1], 1) - 1, cursor[2] }
end

---@param pos whittle.Pos Clamped to the text.
function M.set_cursor(pos)
  vim.api.nvim_win_set_cursor(0, { math.min(pos[1] + 1, vim.api.nvim_buf_line_count(0)), pos[2] })
end

---How many bytes rows have, with a line break each.
---@param first integer
---@param stop integer The row after the last.
---@return integer
function M.bytes_of(first, stop)
  -- The offset of the row after the last would depend on 'endofline'.
  local last_start = vim.api.nvim_buf_get_offset(0, stop - 1)
  return last_start - vim.api.nvim_buf_get_offset(0, first) + vim.fn.col({ stop, "$" })
end

---The register that an operator takes when none is named.
---@return string
function M.default_register()
  local clipboard = vim.o.clipboard
  if not clipboard:find("unnamed") or vim.fn.has("clipboard") == 0 then
    return '"'
  end
  return clipboard:find("unnamedplus") and "+" or "*"
end

---@return integer[] widths The last repeats.
function M.tabstops()
  local stops = vim.bo.vartabstop
  return stops == "" and { vim.bo.tabstop } or vim.tbl_map(tonumber, vim.split(stops, ","))
end

---In Vim's strings a NUL of the text is a line feed.
---@param text string
---@return string
function M.to_vim(text)
  return (text:gsub("%z", "\n"))
end

return M
