# Completion for @NAME@. To complete a function that wraps it, pass the wrapper's flags on:
#   Register-@NAME@Completion acme '--justfile', "$HOME/acme/justfile"

function global:Register-@NAME@Completion([string] $Name, [string[]] $Flags = @()) {
    Register-ArgumentCompleter -Native -CommandName $Name -ScriptBlock {
        param($wordToComplete, $commandAst, $cursorPosition)
        $before = @($commandAst.CommandElements | Select-Object -Skip 1 |
            Where-Object { $_.Extent.EndOffset -lt $cursorPosition } |
            ForEach-Object { if ($_ -is [System.Management.Automation.Language.StringConstantExpressionAst]) { $_.Value } else { $_.Extent.Text } })
        $words = @('@NAME@') + $Flags + $before + @($wordToComplete.Trim("'", '"')) | ForEach-Object { ":$_" }
        & @NAME@ --complete words @words 2>$null | Select-Object -Skip 1 | ForEach-Object {
            $word, $description = $_ -split "`t", 2
            $text = if ($word -match '^[\w:=./-]+$') { $word } else { "'" + [System.Management.Automation.Language.CodeGeneration]::EscapeSingleQuotedStringContent($word) + "'" }
            $tip = if ($description) { $description } else { $word }
            [System.Management.Automation.CompletionResult]::new($text, $word, 'ParameterValue', $tip)
        }
    }.GetNewClosure()
}

Register-@NAME@Completion @NAME@
