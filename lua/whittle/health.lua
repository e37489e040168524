---`:checkhealth whittle`.
local actions = require("whittle.actions")
local config = require("whittle.config")
local errors = require("whittle.nvim.errors")
local keymap = require("whittle.key.keymap")
local process = require("whittle.engine.process")
local protocol = require("whittle.engine.protocol")
local request = require("whittle.key.request")
local store = require("whittle.engine.install.store")

local M = {}

---@param success string
---@param work function
---@return boolean
local function check(success, work)
  local ok, result = pcall(work)
  if ok then
    vim.health.ok(success:format(result))
  else
    vim.health.error(errors.worded(result))
  end
  return ok
end

---@param binding whittle.Binding
---@param mapping vim.api.keyset.get_keymap
---@return string? How another's mapping and one of our keys get in each other's way.
local function clash(binding, mapping)
  local theirs, ours = vim.keycode(mapping.lhs or ""), binding.key
  if mapping.desc and mapping.desc:find("^whittle: ") or (mapping.rhs or ""):find("^<Plug>%(whittle%-") then
    return nil
  elseif theirs == ours then
    return "is taken by"
  elseif vim.startswith(ours, theirs) then
    return "delays"
  end
  return vim.startswith(theirs, ours) and "is delayed by" or nil
end

local function check_keys()
  local is_clear = true
  for _, binding in ipairs(keymap.wanted()) do
    local key = vim.fn.keytrans(binding.key)
    local places = { binding }
    if binding.mode == "n" and key:find("^cr.") then
      table.insert(places, vim.tbl_extend("force", binding, { mode = "o", key = binding.key:sub(2) }))
    end
    for _, place in ipairs(places) do
      for _, mapping in ipairs(vim.api.nvim_get_keymap(place.mode)) do
        local how = clash(place, mapping)
        if how then
          is_clear = false
          local what = mapping.desc or mapping.rhs or "a Lua function"
          vim.health.warn(
            ("`%s` %s the mapping of `%s` in mode %s (%s)"):format(key, how, mapping.lhs, place.mode, what),
            ('to free the key, set `keys = { %s["%s"] = false }`'):format(
              binding.yields and "all = true, " or "",
              binding.name
            )
          )
        end
      end
    end
  end
  if is_clear then
    vim.health.ok("no key clashes with another mapping")
  end
end

local ORIGINS = {
  configured = "the option `bin` names it",
  packed = "it came packed with the plugin",
  compiled = "it was compiled in the plugin's folder",
  installed = "it was found on the PATH",
}

---@param engine whittle.Process
local function describe(engine)
  local key = engine.binary.key
  if key then
    local _, notice = store.paths(key)
    local line = "it was fetched from the plugin's git origin, as %s, and built from commit %s; its licences are in %s"
    vim.health.info(line:format(store.ref(key), store.notice(notice).commit, notice))
  else
    vim.health.info(ORIGINS[engine.binary.origin])
  end
  if engine.is_outdated then
    vim.health.warn(process.OUTDATED)
  end
  for _, problem in ipairs(engine.broken or {}) do
    vim.health.warn("passed over: " .. problem:gsub("; [^;]*$", ""), "remove that file")
  end
end

function M.check()
  vim.health.start("whittle.nvim")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("needs Neovim 0.11 or later")
  end
  vim.health.ok("Neovim is 0.11 or later")

  if not check("the configuration is valid", config.get) then
    return
  end
  local is_running = check("the engine %s answers, and is version " .. protocol.VERSION, function()
    return process.restart(config.get().bin).binary.path
  end)
  if is_running then
    describe(process.get(config.get().bin, process.PATIENCE_MS.command))
  end
  local is_valid, problem = pcall(check_keys)
  if not is_valid then
    vim.health.error(errors.worded(problem))
  end
  if is_running and config.words(config.get()).whole then
    check("the patterns of words.whole are valid", function()
      request.plan({ name = "w", action = actions.w }, 1)
    end)
  end
  if not pcall(vim.fn.tempname) or vim.fn.tempname() == "" then
    vim.health.warn("there is no temporary directory, so large buffers take a slower route")
  end
end

return M
