---Loads files that nobody looks at yet.
local errors = require("whittle.nvim.errors")
local regions = require("whittle.read.regions")
local scoped = require("whittle.nvim.scoped")
local swap = require("whittle.read.swap")

local M = {}

local OPTION_ERRORS = { "E474", "E487", "E518", "E519", "E520", "E521", "E539", "E992" }

---Adds it under the short name that `:edit` would give it, where that cannot be misread.
---@param path string
---@return integer buffer
function M.add(path)
  local short = vim.fn.fnamemodify(path, ":.")
  return vim.fn.bufadd(short:find("^%w") and short or path)
end

---Gives the buffer its syntax, and its first window what `FileType` has set in one that is gone.
local function finish_loading()
  regions.load_syntax()
  local own = {}
  for name, option in pairs(vim.api.nvim_get_all_options_info()) do
    own[name] = option.scope == "buf" and { vim.bo[name] } or nil
  end
  if vim.bo.filetype ~= "" then
    -- A filetype plugin may undo itself with `:silent!`.
    local earlier_error = vim.v.errmsg
    vim.api.nvim_exec_autocmds("FileType", { pattern = vim.bo.filetype })
    vim.v.errmsg = earlier_error
  end
  -- EditorConfig and others have had their say after `FileType`.
  for name, value in pairs(own) do
    if vim.bo[name] ~= value[1] then
      vim.bo[name] = value[1]
    end
  end
end

---Saving an edit should not also add a line break to the file, unless EditorConfig asks for that.
---@param buffer integer
---@return boolean has_changed_option
local function keep_missing_final_newline(buffer)
  local options, project = vim.bo[buffer], vim.b[buffer].editorconfig
  if
    options.endofline
    or not options.fixendofline
    or (type(project) == "table" and project.insert_final_newline == "true")
  then
    return false
  end
  scoped.under("noautocmd", function()
    options.fixendofline = false
  end)
  return true
end

---@param buffer integer
local function load_without_syntax(buffer)
  -- `scoped.with_options` cannot set 'eventignore', which its `:noautocmd` puts back.
  local ignored = vim.go.eventignore
  vim.go.eventignore = ignored == "" and "Syntax" or ignored .. ",Syntax"
  local ok, problem = pcall(scoped.with_options, vim.go, { shortmess = vim.go.shortmess .. "A" }, function()
    vim.fn.bufload(buffer)
  end)
  vim.go.eventignore = ignored
  -- Prose may look like a modeline, which `:edit` would only complain of.
  if not ok and not vim.list_contains(OPTION_ERRORS, tostring(problem):match("^Vim:(E%d+)")) then
    error(problem, 0)
  end
end

---Its syntax would take longer than all the rest, so that waits until it is shown.
---@param path string
---@param loaded table<integer, true> Gets the buffer, if it was not loaded before.
---@return integer buffer
function M.file(path, loaded)
  if path == "" then
    errors.raise("the buffer has been unloaded")
  end
  local buffer = M.add(path)
  if vim.api.nvim_buf_is_loaded(buffer) then
    return buffer
  elseif vim.fn.filereadable(path) == 0 then
    errors.raise("the file is gone or cannot be read")
  end
  loaded[buffer] = true
  load_without_syntax(buffer)
  swap.release_if_scarce(buffer)
  local lacks_newline = keep_missing_final_newline(buffer)
  local group = vim.api.nvim_create_augroup("whittle.load", { clear = false })
  vim.api.nvim_create_autocmd({ "BufWinEnter", "BufUnload" }, {
    group = group,
    buffer = buffer,
    nested = true,
    callback = function(event)
      vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
      if event.event == "BufWinEnter" then
        swap.resume(buffer)
        return finish_loading()
      end
      swap.forget(buffer)
      if lacks_newline then
        vim.bo[buffer].fixendofline = true
      end
    end,
  })
  return buffer
end

---Those that were loaded for nothing.
---@type table<integer, true>
local given_up = {}

---On leaving, Neovim 0.12 may remove the marks of an unlisted buffer from the ShaDa file. It leaves alone
---those of a file that has no buffer, or one that was never loaded.
local function wipe_out_given_up()
  local marks = vim.fn.getmarklist()
  for buffer in pairs(given_up) do
    if vim.fn.bufexists(buffer) == 1 and vim.fn.buflisted(buffer) == 0 and vim.fn.bufloaded(buffer) == 0 then
      local path = vim.api.nvim_buf_get_name(buffer)
      pcall(vim.api.nvim_command, "noautocmd silent bwipeout " .. buffer)
      -- Marks such as 'A go with the buffer.
      for _, mark in ipairs(marks) do
        if mark.pos[1] == buffer then
          vim.fn.setpos(mark.mark, { vim.fn.bufadd(path), mark.pos[2], mark.pos[3], 0 })
        end
      end
    end
  end
end

---Unloads a buffer that was loaded for nothing, unless it is in view. Wiping it out now would lose its marks.
---@param buffer integer
function M.give_up(buffer)
  if #vim.fn.win_findbuf(buffer) > 0 then
    vim.bo[buffer].buflisted = true
  elseif vim.api.nvim_buf_is_loaded(buffer) then
    if not next(given_up) and vim.fn.has("nvim-0.12") == 1 then
      vim.api.nvim_create_autocmd("VimLeavePre", { callback = wipe_out_given_up })
    end
    given_up[buffer] = true
    -- 'jumpoptions' could have its jumps go.
    pcall(scoped.with_options, vim.go, { jumpoptions = "" }, function()
      vim.api.nvim_command((vim.bo[buffer].buflisted and "silent bunload! " or "silent bdelete! ") .. buffer)
    end)
  end
end

---@param buffer integer
---@return boolean
local function is_as_saved(buffer)
  local options = vim.bo[buffer]
  return not options.modified and options.buftype == "" and vim.fn.filereadable(vim.api.nvim_buf_get_name(buffer)) == 1
end

---Reloads the buffer if its file has changed and 'autoread' allows it. Neovim does so only for those in view.
---@param buffer integer
function M.refresh(buffer)
  if vim.fn.getbufvar(buffer, "&autoread") == 1 and is_as_saved(buffer) then
    vim.cmd("silent! checktime " .. buffer)
  end
end

function M.refresh_all()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) then
      M.refresh(buffer)
    end
  end
end

---By buffer, its `changedtick` when it was found stale. Neovim tells of each change to a file only once.
---@type table<integer, integer>
local stale_ticks = {}

---Whether the buffer is unmodified, but its file has another text by now.
---@param buffer integer
---@return boolean
function M.is_stale(buffer)
  if vim.fn.getbufvar(buffer, "&autoread") == 1 or not is_as_saved(buffer) then
    return false
  end
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  local listener = vim.api.nvim_create_autocmd("FileChangedShell", {
    buffer = buffer,
    callback = function()
      stale_ticks[buffer] = vim.v.fcs_reason == "changed" and tick or stale_ticks[buffer]
    end,
  })
  vim.cmd("silent! checktime " .. buffer)
  vim.api.nvim_del_autocmd(listener)
  return stale_ticks[buffer] == tick
end

return M
