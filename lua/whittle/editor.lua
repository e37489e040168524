---Small ways of working on the editor without leaving traces.
local errors = require("whittle.errors")

local M = {}

---A row and a byte column, both from 0.
---@alias whittle.Pos [integer, integer]

---@type function
local pending

function M.call_pending()
  pending()
end

---Runs `work` under Ex modifiers, which reach the API calls that it makes.
---@param modifiers string
---@param work function
function M.under(modifiers, work)
  local ok, problem = true, nil
  pending = function()
    ok, problem = pcall(work)
  end
  vim.cmd(modifiers .. " lua require('whittle.editor').call_pending()")
  if not ok then
    error(problem, 0)
  end
end

---Runs `work` with some options changed.
---@param scope table `vim.go`, or `vim.wo[window][0]`.
---@param values table<string, any>
---@param work function
---@return any
function M.with_options(scope, values, work)
  local function swap()
    M.under("noautocmd", function()
      for name, value in pairs(values) do
        values[name] = scope[name]
        if values[name] ~= value then
          scope[name] = value
        end
      end
    end)
  end
  swap()
  return errors.finally(work, swap)
end

---Runs built-in keys, which the user's options must not turn into others.
---@param keys string
---@param modifiers? string
function M.normal(keys, modifiers)
  local function run()
    vim.cmd(("%s normal! %s"):format(modifiers or "", vim.keycode(keys)))
  end
  if vim.go.selectmode == "" and not vim.go.langremap then
    run()
  else
    M.with_options(vim.go, { selectmode = "", langremap = false }, run)
  end
end

---In Vim's strings a NUL of the text is a line feed.
---@param text string
---@return string
function M.to_vim(text)
  return (text:gsub("%z", "\n"))
end

---@return boolean
function M.is_select_mode()
  return vim.fn.mode():find("^[sS\19]") ~= nil
end

---Runs `work` in Visual mode if Select mode is on, where Normal-mode keys would be typed as text.
---@param work function
---@return any
function M.outside_select_mode(work)
  if not M.is_select_mode() then
    return work()
  end
  M.normal("<C-g>", "noautocmd")
  return errors.finally(work, function()
    if vim.fn.mode():find("^[vV\22]") then
      M.normal("<C-g>", "noautocmd")
    end
  end)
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

---Runs `work` with every fold of this window open.
---@param work function
---@return any
function M.without_folds(work)
  return M.with_options(M.this_window(), { foldenable = false }, work)
end

---Runs `work` and puts the cursor and the view back.
---@param work function
---@return any
function M.keeping_view(work)
  local window, view = vim.api.nvim_get_current_win(), vim.fn.winsaveview()
  return errors.finally(work, function()
    if vim.api.nvim_get_current_win() == window then
      vim.fn.winrestview(view)
    end
  end)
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

---Has `j` and `k` aim for the cursor's column. In a closed fold Neovim would take the first.
function M.aim_at_cursor()
  M.without_folds(function()
    vim.fn.cursor(vim.list_slice(vim.fn.getpos("."), 2))
    vim.fn.winsaveview()
  end)
end

---Where `lines` end when they start at `start`.
---@param start whittle.Pos
---@param lines string[]
---@return whittle.Pos
function M.end_of(start, lines)
  return { start[1] + #lines - 1, (#lines == 1 and start[2] or 0) + #lines[#lines] }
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

---@param kind string A word of 'foldopen'.
---@return boolean
function M.opens_folds(kind)
  return vim.o.foldopen:find(kind) ~= nil or vim.o.foldopen:find("all") ~= nil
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

local scratch = -1

---A buffer that nobody sees.
---@return integer
function M.scratch()
  if not vim.api.nvim_buf_is_loaded(scratch) then
    M.under("noautocmd", function()
      scratch = vim.api.nvim_create_buf(false, true)
      vim.bo[scratch].undolevels, vim.bo[scratch].modifiable, vim.bo[scratch].readonly = -1, true, false
    end)
  end
  if vim.api.nvim_buf_line_count(scratch) == 1 then
    -- Two lines allow a range that is not the whole buffer. Inside a `\=` they must wait.
    pcall(vim.api.nvim_buf_set_lines, scratch, 0, -1, true, { "", "" })
  end
  return scratch
end

---@return boolean
function M.is_under_global()
  local probe = vim.fn["whittle#is_under_global"]
  return (vim.api.nvim_buf_line_count(0) > 1 and probe() or vim.api.nvim_buf_call(M.scratch(), probe)) == 1
end

return M
