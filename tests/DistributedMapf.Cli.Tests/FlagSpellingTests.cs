using System.CommandLine;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace DistributedMapf.Cli.Tests;

/// <summary>Libraries name options, and only the command line turns them into flags.</summary>
public sealed class FlagSpellingTests
{
    public static TheoryData<string> Libraries => [.. LibraryNames()];

    [Fact]
    public void Every_option_and_operation_that_a_message_can_name_exists()
    {
        var types = LibraryNames().SelectMany(name => Assembly.Load(name).GetTypes()).ToLookup(type => type.Name);
        var parameters = typeof(ProblemFile).GetMethod(nameof(ProblemFile.Read))?.GetParameters() ?? [];

        Assert.Contains(parameters, parameter => $"ProblemFile.Read({parameter.Name})" == Mention.AgentCount.Name);
        foreach (var mention in Mention.All.Where(mention => mention != Mention.AgentCount))
        {
            var isDescription = mention.Name.Contains(' ', StringComparison.Ordinal);
            if (isDescription)
                continue;
            var parts = mention.Name.Split('.');
            var member = types[parts[0]].SelectMany(type => type.GetMember(parts[1])).FirstOrDefault();
            Assert.True(member is not null, $"there is no {mention.Name}");
            if (mention.ValueType is not { } valueType)
                continue;
            var declared = Assert.IsAssignableFrom<PropertyInfo>(member).PropertyType;
            Assert.Equal(valueType, Nullable.GetUnderlyingType(declared) ?? declared);
        }
    }

    [Fact]
    public void Every_mention_is_spelt_with_commands_and_flags_that_exist()
    {
        foreach (var mention in Mention.All)
        {
            var words = FlagSpelling
                .Respell($"{mention}")
                .Split([' ', ',', '\''], StringSplitOptions.RemoveEmptyEntries);
            var flags = words.Where(word => word[0] == '-').ToList();
            var command = CommandNamedBy(words);

            Assert.True(flags.Count > 0 || command is Verb, $"{mention.Name} is neither a flag nor a command");
            Assert.Empty(flags.Except(FlagsOf(command)).ToList());
        }
    }

    [Fact]
    public void Every_value_of_a_mentioned_option_is_spelt_as_its_flag_takes_it()
    {
        var choices = OptionsOf(CommandLine.Root([])).OfType<Choice>().ToList();
        foreach (var mention in Mention.All)
        {
            foreach (var value in mention.ValueType?.GetEnumValues().Cast<Enum>() ?? [])
            {
                var words = FlagSpelling.Respell(mention.SetTo(value)).Split(' ');
                var offering = choices.Where(choice => choice.HelpName?.Split('|').Contains(words[1]) == true);
                var flag = offering.First(choice => choice.Name == words[0]);
                Assert.Equal(value, flag.Value(new Command("one") { flag }.Parse(words)));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void No_string_in_a_library_names_a_flag_or_a_command(string library)
    {
        var root = CommandLine.Root([]);
        var flags = string.Join('|', FlagsOf(root).Distinct());
        var commands = string.Join('|', root.Subcommands.Select(command => command.Name));
        var naming = new Regex($@"(?<![\w-])({flags})(?![\w-])|\bdmapf ({commands})\b");

        var strings = StringsOf(library);

        Assert.Empty(strings.FindAll(naming.IsMatch));
    }

    private static IEnumerable<string> LibraryNames() => Directory.GetDirectories(Repository.PathOf("src"))
        .Select(folder => Path.GetFileName(folder))
        .Where(name => name != "DistributedMapf.Cli");

    /// <summary>The command that the words begin with, after "dmapf"; the root if they begin with none.</summary>
    private static Command CommandNamedBy(string[] words)
    {
        Command command = CommandLine.Root([]);
        foreach (var word in words.SkipWhile(word => word == "dmapf"))
        {
            if (command.Subcommands.FirstOrDefault(inner => inner.Name == word) is not { } named)
                break;
            command = named;
        }

        return command;
    }

    private static IEnumerable<Option> OptionsOf(Command command) =>
        command.Options.Concat(command.Subcommands.SelectMany(OptionsOf));

    private static IEnumerable<string> FlagsOf(Command command) => OptionsOf(command)
        .Where(option => option is Flag or Switch)
        .SelectMany(option => option.Aliases.Append(option.Name));

    /// <summary>Every string literal of an assembly, the pieces of interpolated strings included.</summary>
    private static List<string> StringsOf(string library)
    {
        using var file = new PEReader(File.OpenRead(Assembly.Load(library).Location));
        var metadata = file.GetMetadataReader();
        List<string> strings = [];
        var handle = metadata.GetNextHandle(default(UserStringHandle));
        while (!handle.IsNil)
        {
            strings.Add(metadata.GetUserString(handle));
            handle = metadata.GetNextHandle(handle);
        }

        return strings;
    }
}
