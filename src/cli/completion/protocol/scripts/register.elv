use re

for name [@NAMES@] {
    set edit:completion:arg-completer[$name] = {|@words|
        tmp E:JUST_COMPLETE = elvish
        tmp E:_CLAP_IFS = "\n"
        tmp E:_CLAP_COMPLETE_INDEX = (to-string (- (count $words) 1))
        (external @PROGRAM@) -- $@words | from-lines | each {|word|
            edit:complex-candidate $word &code-suffix=(if (re:match '[=/]$' $word) { put '' } else { put ' ' })
        }
    }
}
