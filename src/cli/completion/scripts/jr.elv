# Completion for @NAME@. To complete a function that wraps it, pass the wrapper's flags on:
#   set edit:completion:arg-completer[acme] = {|_ @words| $edit:completion:arg-completer[@NAME@] @NAME@ --justfile ~/acme/justfile $@words }

use str

set edit:completion:arg-completer[@NAME@] = {|@words|
    var paths @lines = (e:@NAME@ --complete words (each {|word| put ':'$word } $words) | from-lines)
    for line $lines {
        var word _ = (str:split &max=2 "\t" $line)
        edit:complex-candidate $word &code-suffix=(if (str:has-suffix $word '=') { put '' } else { put ' ' })
    }
    if (not-eq $paths none) {
        edit:complete-filename $words[-1]
    }
}
