---Renames files and folders on disk, all or none, and has their buffers follow. Nothing is overwritten or saved.
local errors = require("whittle.nvim.errors")
local load = require("whittle.read.load")
local scoped = require("whittle.nvim.scoped")

local M = {}

---@param path string
---@return string
local function shown(path)
  return vim.fn.strtrans(vim.fn.fnamemodify(path, ":."))
end

---@param path string
---@return string
local function with_slashes(path)
  return vim.fn.has("win32") == 1 and path:gsub("\\", "/") or path
end

---The steps that take these back.
---@param steps whittle.Rename[]
---@return whittle.Rename[]
function M.reversed(steps)
  local back = {}
  for index, step in ipairs(steps) do
    back[#steps + 1 - index] = { from = step.to, to = step.from, may_be_missing = step.may_be_missing }
  end
  return back
end

---@param steps whittle.Rename[]
---@return fun(path: string): string It says where a path is after the steps.
local function destinations(steps)
  local pairs_of_paths = vim.tbl_map(function(step)
    return { with_slashes(step.from), with_slashes(step.to) }
  end, steps)
  return function(path)
    for _, step in ipairs(pairs_of_paths) do
      local from = step[1]
      if (#path == #from or path:byte(#from + 1) == 47) and path:sub(1, #from) == from then
        path = step[2] .. path:sub(#from + 1)
      end
    end
    return path
  end
end

---Buffers with unsaved text whose file has changed too, until they are read or written. Neovim tells of it only once.
---@type table<integer, true>
local conflicts = {}

---A new name makes Neovim forget that the file has changed, and `:write` would then overwrite it unasked.
---@param buffer integer
---@return boolean
local function has_changed_on_disk(buffer)
  if not vim.bo[buffer].modified then
    return load.is_stale(buffer)
  end
  local listener = vim.api.nvim_create_autocmd("FileChangedShell", {
    buffer = buffer,
    callback = function()
      if vim.v.fcs_reason == "conflict" then
        conflicts[buffer] = true
        vim.api.nvim_create_autocmd({ "BufWritePost", "BufUnload" }, {
          buffer = buffer,
          once = true,
          callback = function()
            conflicts[buffer] = nil
          end,
        })
      end
    end,
  })
  vim.cmd("silent! checktime " .. buffer)
  vim.api.nvim_del_autocmd(listener)
  return conflicts[buffer] == true
end

---The path of a link itself, and not of the file that it leads to.
---@param name string
---@return string
local function in_real_folder(name)
  local folder = vim.uv.fs_realpath(vim.fs.dirname(name))
  return with_slashes(folder and vim.fs.joinpath(folder, vim.fs.basename(name)) or name)
end

---Raises if another buffer has one of the new names, since saving that would overwrite the moved file.
---@param steps whittle.Rename[]
---@return table<integer, string> names For each buffer that moves, its new name.
local function new_names(steps)
  local forward, backward, names = destinations(steps), destinations(M.reversed(steps)), {}
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    local name = vim.api.nvim_buf_get_name(buffer)
    local path = with_slashes(vim.uv.fs_realpath(name) or name)
    if name ~= "" and vim.bo[buffer].buftype == "" then
      -- A link moves with its folder, though the file that it leads to stays.
      local moving = forward(path) ~= path and path or in_real_folder(name)
      names[buffer] = forward(moving) ~= moving and forward(moving) or nil
      if names[buffer] and vim.api.nvim_buf_is_loaded(buffer) and has_changed_on_disk(buffer) then
        errors.raise("%s: it has been changed on disk; :edit! or :write it first", shown(moving))
      elseif not names[buffer] and backward(path) ~= path and vim.api.nvim_buf_is_loaded(buffer) then
        errors.raise("%s: buffer %d has this name, so no file can get it", shown(path), buffer)
      end
    end
  end
  return names
end

---@param step whittle.Rename
---@return string? problem
local function rename_on_disk(step)
  if step.may_be_missing and not vim.uv.fs_lstat(step.from) then
    return nil
  elseif vim.uv.fs_lstat(step.to) then
    return shown(step.to) .. ": it exists, so nothing can be moved there"
  end
  local _, problem = vim.uv.fs_rename(step.from, step.to)
  return problem and ("%s cannot be moved: %s"):format(shown(step.from), problem:match("^%u+: ([^:]*)") or problem)
end

---@param steps whittle.Rename[]
local function rename_all_on_disk(steps)
  for index, step in ipairs(steps) do
    local problem = rename_on_disk(step)
    if problem then
      for _, back in ipairs(M.reversed(vim.list_slice(steps, 1, index - 1))) do
        local obstacle = rename_on_disk(back)
        problem = obstacle and ("%s; and on moving back, %s"):format(problem, obstacle) or problem
      end
      errors.raise("%s", problem)
    end
  end
end

---@param buffer integer
---@param name string
local function set_name(buffer, name)
  local last = vim.fn.bufnr("$")
  scoped.under("keepalt", function()
    vim.api.nvim_buf_set_name(buffer, name)
  end)
  -- Neovim makes a buffer for the old name.
  if vim.fn.bufnr("$") > last and not vim.api.nvim_buf_is_loaded(vim.fn.bufnr("$")) then
    vim.api.nvim_buf_delete(vim.fn.bufnr("$"), {})
  end
end

---Whether a plugin writes this buffer in Neovim's place.
---@param buffer integer
---@return boolean
local function has_own_writer(buffer)
  local name = with_slashes(vim.api.nvim_buf_get_name(buffer))
  local function applies(autocmd)
    if autocmd.buflocal then
      return autocmd.pattern == ("<buffer=%d>"):format(buffer)
    end
    local names = autocmd.pattern:find("/") and { name, vim.fn.bufname(buffer) } or { vim.fs.basename(name) }
    return vim.fn.match(names, vim.fn.glob2regpat(autocmd.pattern)) >= 0
  end
  return #vim.tbl_filter(applies, vim.api.nvim_get_autocmds({ event = "BufWriteCmd" })) > 0
end

---A renamed buffer needs `:write!` the first time. A write that writes nothing uses that up.
---@param buffer integer
local function allow_plain_write(buffer)
  local nothing = vim.api.nvim_create_autocmd("BufWriteCmd", { buffer = buffer, callback = function() end })
  vim.api.nvim_buf_call(buffer, function()
    local earlier_error = vim.v.errmsg
    vim.cmd("silent! keepalt write!")
    vim.v.errmsg = earlier_error
  end)
  vim.api.nvim_del_autocmd(nothing)
end

---@param names table<integer, string>
local function rename_buffers(names)
  local clients, taken = {}, {}
  for buffer, name in pairs(names) do
    taken[name] = true
    clients[buffer] = package.loaded["vim.lsp"] and vim.lsp.get_clients({ bufnr = buffer }) or {}
    for _, client in ipairs(clients[buffer]) do
      vim.lsp.buf_detach_client(buffer, client.id)
    end
  end
  -- Two buffers cannot have one name, so those that hold another's new name let go of it first.
  for buffer in pairs(names) do
    local name = vim.api.nvim_buf_get_name(buffer)
    if taken[with_slashes(name)] or vim.uv.fs_lstat(name) then
      scoped.under("noautocmd", function()
        set_name(buffer, ("%s.whittle-moving-%d"):format(name, buffer))
      end)
    end
  end
  for buffer, name in pairs(names) do
    -- The files have moved, so one autocommand that fails must not keep the other buffers from following.
    local ok, problem = pcall(set_name, buffer, vim.fn.fnamemodify(name, ":."):match("^%w.*") or name)
    if not ok then
      errors.warn(errors.worded(problem))
    end
    if vim.api.nvim_buf_is_loaded(buffer) and not has_own_writer(buffer) then
      allow_plain_write(buffer)
    end
    for _, client in ipairs(clients[buffer]) do
      vim.lsp.buf_attach_client(buffer, client.id)
    end
  end
end

---@param steps whittle.Rename[]
function M.run(steps)
  if #steps > 0 then
    local names = new_names(steps)
    rename_all_on_disk(steps)
    rename_buffers(names)
  end
end

return M
