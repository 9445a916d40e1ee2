using System.CommandLine.Help;
using System.Text;

namespace DistributedMapf.Cli;

/// <summary>
/// The help of one command, with its options under their headings. The parser's own help can only list them flat.
/// </summary>
internal static class HelpPage
{
    private const int Width = 100;
    private const int Indent = 30;

    /// <param name="verb">The command.</param>
    /// <param name="path">What is typed to run it.</param>
    public static string Of(Verb verb, string path)
    {
        var page = new StringBuilder();
        AppendWrapped(page, verb.Description, indent: 0);
        var arguments = verb.Arguments.Select(argument =>
            argument.Arity.MinimumNumberOfValues == 0 ? $"[{argument.Name}]" : argument.Name);
        var required = verb.Options
            .Where(option => option.Required)
            .Select(option => $"{option.Name} {option.HelpName}");
        page.Append($"\nUsage:\n  {string.Join(' ', [path, .. arguments, .. required, "[options]"])}\n");
        if (verb.Arguments.Count > 0)
            page.Append("\nArguments:\n");
        foreach (var argument in verb.Arguments)
            AppendRow(page, argument.Name, argument.Description);
        var listed = verb.Options.Where(option => !option.Hidden && option is not HelpOption);
        foreach (var group in listed.GroupBy(verb.HeadingOf))
        {
            page.Append($"\n{group.Key}:\n");
            foreach (var option in group)
            {
                var names = option.Aliases.Append(option.Name).OrderBy(name => name.Length);
                AppendRow(page, $"{string.Join(", ", names)} {option.HelpName}", option.Description);
            }
        }

        return page.ToString().TrimEnd();
    }

    private static void AppendRow(StringBuilder page, string name, string? description)
    {
        var lead = $"  {name.TrimEnd()}  ";
        page.Append(lead.Length <= Indent ? lead.PadRight(Indent) : $"{lead.TrimEnd()}\n{new string(' ', Indent)}");
        AppendWrapped(page, description, Indent);
    }

    private static void AppendWrapped(StringBuilder page, string? text, int indent)
    {
        var column = indent;
        foreach (var word in (text ?? "").Split(' '))
        {
            if (column > indent && column + 1 + word.Length > Width)
            {
                page.Append('\n').Append(' ', indent);
                column = indent;
            }

            var gap = column > indent ? " " : "";
            page.Append(gap).Append(word);
            column += gap.Length + word.Length;
        }

        page.Append('\n');
    }
}
