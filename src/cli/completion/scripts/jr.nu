# Completion for @NAME@. Nushell expands an alias before it completes, so aliases are completed too.

def "nu-complete @NAME@" [context: string] {
    let answer = (^@NAME@ --complete line $context | lines)
    let candidates = ($answer | skip 1 | parse "{value}\t{description}" | update value {|row|
        if $row.value =~ '^[\w:=./-]+$' { $row.value } else { $row.value | to nuon }
    })
    if ($candidates | is-empty) and ($answer | first) != "none" { null } else { $candidates }
}

export def --wrapped "@NAME@" [...words: string@"nu-complete @NAME@"] {
    ^@NAME@ ...$words
}
