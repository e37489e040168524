---The last search pattern, which the shim sets for some commands and borrows for others.
local editor = require("whittle.editor")
local errors = require("whittle.errors")

local M = {}

---The pattern that the search command of `set_for_now` takes.
M.typed = ""

---A function or an autocommand gives the last search back when it ends, unless `@/` was assigned.
---@return boolean
local function is_lent()
  return vim.fn.eval([[indexof(getstacktrace(), "has_key(v:val, 'funcref') || has_key(v:val, 'event')")]]) >= 0
end

---Runs a command on the scratch buffer. Unlike `:silent!`, it keeps an error from a caller's `execute()`.
---@param command string
local function unheard(command)
  local earlier_error = vim.v.errmsg
  vim.api.nvim_buf_call(editor.scratch(), function()
    vim.fn.execute("noautocmd keepjumps " .. command, "silent!")
  end)
  vim.v.errmsg = earlier_error
end

---@param pattern string
local function set_for_now(pattern)
  M.typed = pattern
  editor.with_options(vim.go, { langremap = false }, function()
    unheard(vim.keycode("normal! /<Cmd>lua vim.fn.setcmdline(require'whittle.search'.typed)<CR><CR>"))
  end)
end

---@type string?
local our_tilde

---Whether `~` is still what `M.set_tilde` made it, so that no `:s` has come since.
---@return boolean
function M.has_our_tilde()
  return our_tilde ~= nil and vim.fn["whittle#is_tilde"](editor.to_vim(our_tilde)) == 1
end

---`g&` takes the last search and `~`. We set the one, so the other must be ours too.
---@param replacement string In which no `/` ends a `:s`.
function M.set_tilde(replacement)
  our_tilde = replacement
  if not M.has_our_tilde() then
    -- With `:keeppatterns` and the flag `&`, all that `&` repeats stays as it is.
    unheard([[keeppatterns s/\%0l/]] .. editor.to_vim(replacement) .. "/&")
  end
end

---@param pattern string
---@param is_forward boolean Whether `n` goes down from now on, or keeps its direction.
function M.set(pattern, is_forward)
  local direction = vim.v.searchforward
  -- In a search command a `/` would end the pattern.
  if is_lent() and not pattern:find("/", 1, true) then
    set_for_now(pattern)
  else
    vim.fn.setreg("/", pattern)
    vim.fn.histadd("search", pattern)
  end
  vim.v.searchforward, vim.v.hlsearch = is_forward and 1 or direction, 1
end

---Runs `work` with `pattern` for the last search: the one way to give `:s` a pattern as text.
---@param pattern string Empty for the last search itself.
---@param is_preview boolean
---@param work function
---@return any
function M.borrow(pattern, is_preview, work)
  local own, direction, is_lit = vim.fn.getreg("/"), vim.v.searchforward, vim.v.hlsearch
  if pattern == "" then
    return work()
  end
  vim.fn.setreg("/", pattern)
  return errors.finally(work, function()
    vim.fn.setreg("/", own)
    vim.v.searchforward, vim.v.hlsearch = direction, is_lit
    if direction == 0 and (is_preview or is_lent()) then
      -- When a preview or a function gives the search back, it is as `@/` was assigned: forward.
      vim.schedule(function()
        vim.v.searchforward = vim.fn.getreg("/") == own and 0 or vim.v.searchforward
      end)
    end
  end)
end

return M
