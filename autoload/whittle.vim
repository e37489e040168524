" What only Vim script can do: :try sees an error even under :silent!.

function! whittle#is_tilde(text) abort
  try
    let is_same = a:text =~# '\m^~$'
  catch /:E33:/
    " An empty one counts as none.
    let is_same = a:text ==# ''
  endtry
  return is_same
endfunction

" Being under :global shows only in how another, on part of the buffer, is refused.
function! whittle#is_under_global() abort
  try
    1global
  catch /^Vim\%((\a\+)\)\=:E/
    return v:exception =~# ':E147:'
  endtry
endfunction
