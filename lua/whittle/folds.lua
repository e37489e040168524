---Keeps the folds of every window on the buffer through an edit, and keeps them from slowing it.
local editor = require("whittle.editor")
local errors = require("whittle.errors")

local M = {}

---No computed fold is deeper than this; see 'foldnestmax'.
local DEEPEST = 20
---In diff mode each step that adds lines compares the buffers anew. For more than this many, the
---window leaves diff mode meanwhile, at the price of closing its folds again.
local MOST_COMPARISONS = 20
---In a longer buffer, computing all folds anew would be felt after a small edit.
local MOST_ROWS_TO_REFOLD = 100000

---@param test fun(): boolean
---@return boolean
local function in_any_window(test)
  for _, window in ipairs(editor.windows()) do
    if vim.api.nvim_win_call(window, test) then
      return true
    end
  end
  return false
end

---Whether there are folds that would not come back as they are if their lines were replaced.
---@return boolean
function M.are_lasting()
  return in_any_window(function()
    if vim.wo.diff then
      return true
    elseif vim.wo.foldmethod ~= "manual" then
      return vim.wo.foldlevel < DEEPEST
        or editor.with_options(editor.this_window(), { foldenable = true }, function()
          return editor.keeping_view(vim.fn["whittle#has_closed_fold"]) == 1
        end)
    end
    return vim.fn.foldlevel(1) > 0
      or editor.keeping_view(function()
        editor.set_cursor({ 0, 0 })
        editor.normal("zj", "silent! noautocmd keepjumps")
        return vim.fn.line(".") > 1
      end)
  end)
end

---@param first integer
---@param last integer
---@return boolean
function M.are_manual_on(first, last)
  return in_any_window(function()
    for row = first, vim.wo.foldmethod == "manual" and last or -1 do
      if vim.fn.foldlevel(row + 1) > 0 then
        return true
      end
    end
    return false
  end)
end

---Runs `work` with no computed folds, or with them as they are, and then has them computed anew.
---@param drops_them boolean
---@param work function
local function refolding(drops_them, work)
  local methods = {}
  local function set_methods(value)
    editor.under("noautocmd", function()
      for window, method in pairs(methods) do
        vim.wo[window][0].foldmethod = value or method
      end
    end)
  end
  for _, window in ipairs(editor.windows()) do
    methods[window] = vim.wo[window].foldmethod ~= "manual" and vim.wo[window].foldmethod or nil
  end
  if not next(methods) then
    return work()
  elseif drops_them then
    set_methods("manual")
    for window in pairs(methods) do
      vim.api.nvim_win_call(window, function()
        editor.normal("zE", "noautocmd")
      end)
    end
  end
  errors.finally(work, set_methods)
end

---@param steps whittle.Step[]
---@param take_steps function
function M.around_edit(steps, take_steps)
  local kinds, comparisons = {}, 0
  for _, step in ipairs(steps) do
    kinds[step.kind] = true
    if step.kind == "insert" or (step.kind == "splice" and #step.lines - 1 ~= step["end"][1] - step.start[1]) then
      comparisons = comparisons + 1
    end
  end
  if vim.wo.diff and comparisons > MOST_COMPARISONS then
    editor.with_options(editor.this_window(), { diff = false }, take_steps)
  elseif kinds.swap or ((kinds.splice or kinds.set) and vim.api.nvim_buf_line_count(0) <= MOST_ROWS_TO_REFOLD) then
    -- A swap would move the folds one by one. Neovim's updates after single lines can miss one.
    refolding(kinds.swap, take_steps)
  else
    take_steps()
  end
end

return M
