---Puts the cursor and the selection where a key's effect says.
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")

local M = {}

---A selection of one character does not show which way it was made.
M.is_leftward = false

---@param keys string
local function normal(keys)
  scoped.normal(keys, "noautocmd keepjumps")
end

---@param anchor whittle.Pos
---@param cursor whittle.Pos
---@param shape string The key of a Visual mode.
function M.visual(anchor, cursor, shape)
  if editor.is_select_mode() then
    normal("<C-g>")
  end
  if vim.fn.mode() ~= shape then
    normal(shape)
  end
  editor.set_cursor(anchor)
  normal("o")
  editor.set_cursor(cursor)
end

---An end that a text object does not move keeps its place in virtual space.
---@param anchor whittle.Pos
---@param cursor whittle.Pos
---@param shape string
function M.take_object(anchor, cursor, shape)
  local one, other = vim.fn.getpos("v"), vim.fn.getpos(".")
  if vim.fn.mode() ~= shape or not vim.deep_equal(anchor, { one[2] - 1, one[3] - 1 }) then
    M.visual(anchor, cursor, shape)
  elseif vim.deep_equal(cursor, editor.cursor()) and not vim.deep_equal(one, other) then
    vim.fn.cursor(vim.list_slice(other, 2))
  else
    editor.set_cursor(cursor)
  end
end

---@param effect whittle.Effect.select
function M.select(effect)
  M.is_leftward = effect.is_leftward
  M.visual(effect.anchor, effect.cursor, "v")
  normal("<C-g>")
end

function M.leave()
  normal("<Esc>")
end

---@param work function
local function after_operator(work)
  local is_done = false
  local function once()
    if not is_done then
      is_done = true
      work()
    end
    return true
  end
  vim.api.nvim_create_autocmd("ModeChanged", { pattern = "*:[^vV\22]*", callback = once })
  -- In case autocommands are off.
  vim.schedule(once)
end

---The end of an exclusive motion may be a line's end, where the cursor cannot otherwise be put.
---@param cursor whittle.Pos
function M.move_for_operator(cursor)
  editor.set_cursor(cursor)
  if editor.cursor()[2] < cursor[2] then
    local window = editor.this_window()
    local own = vim.api.nvim_get_option_value("virtualedit", { scope = "local" })
    scoped.under("noautocmd", function()
      window.virtualedit = "onemore"
      editor.set_cursor(cursor)
      -- Any value but the empty one would pull the cursor back at once.
      window.virtualedit = ""
    end)
    if own ~= "" then
      after_operator(function()
        window.virtualedit = own
      end)
    end
  end
end

local namespace = vim.api.nvim_create_namespace("whittle.visual")

---@return function restore Brings back what `gv` selects now, on the lines where it then is.
local function save_last_visual()
  local buffer, last_mode = vim.api.nvim_get_current_buf(), vim.fn.visualmode()
  local ends, shape, curswant = { vim.fn.getpos("'<"), vim.fn.getpos("'>") }, "v", 0
  local rows, extmarks = vim.api.nvim_buf_line_count(0), {}
  if ends[1][2] > 0 and ends[1][2] <= rows then
    -- Only `gv` tells which end has the cursor, and whether `$` stretched it.
    scoped.keeping_view(function()
      normal("gv")
      local shown = { vim.fn.getpos("v"), vim.fn.getpos(".") }
      shape, curswant = vim.fn.mode(), vim.fn.winsaveview().curswant
      local is_reversed = editor.precedes({ unpack(shown[2], 2) }, { unpack(shown[1], 2) })
      ends = shape == "V" and shown or is_reversed and { ends[2], ends[1] } or ends
      M.leave()
    end)
    for index, pos in ipairs(ends) do
      extmarks[index] =
        vim.api.nvim_buf_set_extmark(0, namespace, math.min(pos[2], rows) - 1, 0, { right_gravity = false })
    end
  end
  return function()
    if vim.api.nvim_get_current_buf() == buffer then
      scoped.keeping_view(function()
        normal(shape)
        vim.fn.winrestview({ curswant = curswant })
        M.leave()
      end)
      for index, pos in ipairs(ends) do
        if extmarks[index] then
          local line_start = vim.api.nvim_buf_get_extmark_by_id(0, namespace, extmarks[index], {})
          pos[2], pos[3] = line_start[1] + 1, math.min(pos[3] + line_start[2], vim.v.maxcol)
        end
        vim.fn.setpos(index == 1 and "'<" or "'>", pos)
      end
      vim.fn.visualmode(last_mode == "")
    end
    pcall(vim.api.nvim_buf_clear_namespace, buffer, namespace, 0, -1)
  end
end

---Selects an operator's text. What that disturbs is put back once the operator has taken it.
---@param anchor whittle.Pos
---@param cursor whittle.Pos
---@param shape string
function M.select_for_operator(anchor, cursor, shape)
  -- A forced block is a Visual selection for the built-in too.
  if shape ~= "\22" then
    local restore, selection = save_last_visual(), vim.go.selection
    local function set_selection(value)
      if selection ~= "inclusive" then
        scoped.under("noautocmd", function()
          vim.go.selection = value
        end)
      end
    end
    set_selection("inclusive")
    after_operator(function()
      set_selection(selection)
      restore()
    end)
  end
  M.visual(anchor, cursor, shape)
end

return M
