using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace DistributedMapf.Cli;

/// <summary>
/// Parses the arguments, runs the command, and turns every way of ending into an exit code and one message.
/// </summary>
internal static class CommandLine
{
    private const string About = """
        Plans collision-free paths for robot fleets, and keeps them safe when robots run late.
        Try: dmapf run examples/warehouse.map examples/warehouse.scen --out out
        Exit codes: 0 done, 1 the environment failed, 2 bad input, 3 unsolvable or invalid, 4 out of time or memory, 130 interrupted.
        """;

    private static readonly string[] CommandNames =
    [
        "run", "solve", "validate", "graph", "simulate", "deliver", "view", "convert", "generate", "silo", "jobs",
    ];

    public static int Run(string[] arguments)
    {
        try
        {
            return Execute(arguments);
        }
        catch (Exception exception)
        {
            return (int)Fail(exception, arguments.Contains("--json"));
        }
    }

    /// <summary>Builds only the command that is asked for, since start-up time counts.</summary>
    public static RootCommand Root(string[] arguments)
    {
        var root = new RootCommand(About);
        var isNamed = arguments.Length > 0 && CommandNames.Contains(arguments[0]);
        foreach (var name in isNamed ? [arguments[0]] : CommandNames)
        {
            root.Subcommands.Add(name switch
            {
                "run" => new RunCommand(),
                "solve" => new SolveCommand(),
                "validate" => new ValidateCommand(),
                "graph" => new GraphCommand(),
                "simulate" => new SimulateCommand(),
                "deliver" => new DeliverCommand(),
                "view" => new ViewCommand(),
                "convert" => new ConvertCommand(),
                "generate" => GenerateCommands.Create(),
                "silo" => new SiloCommand(),
                _ => JobsCommands.Create(),
            });
        }

        return root;
    }

    private static int Execute(string[] arguments)
    {
        // Response files are off, so that a file's name may begin with @.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = Root(arguments).Parse(arguments.Length == 0 ? ["--help"] : arguments, configuration);
        var path = PathOf(parsed.CommandResult);
        if (Arguments.UnknownCommand(parsed) is { } mistyped)
            throw UsageError(mistyped, path);
        if (parsed.Action is ParseErrorAction)
            throw UsageError(Arguments.UnknownOption(parsed) ?? parsed.Errors[0].Message.TrimEnd('.'), path);

        // The parser answers --version, and the help of a command that only holds others.
        if (parsed.CommandResult.Command is not Verb verb || parsed.Action is not (null or HelpAction))
            return parsed.Invoke();
        if (parsed.Action is HelpAction)
        {
            Terminal.Print(HelpPage.Of(verb, path));
            return (int)ExitCode.Done;
        }

        if (Arguments.UnknownOption(parsed) is { } unknown)
            throw UsageError(unknown, path);
        return (int)verb.Execute(parsed);
    }

    private static InputException UsageError(string cause, string path) =>
        new(cause.EndsWith('?') ? $"{cause} See '{path} --help'" : $"{cause}; see '{path} --help'");

    /// <summary>What is typed to run a command, such as "dmapf jobs list".</summary>
    private static string PathOf(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{PathOf(parent)} {command.Command.Name}" : "dmapf";

    private static ExitCode Fail(Exception exception, bool json)
    {
        var (code, message) = exception switch
        {
            InputException => (ExitCode.BadInput, exception.Message),
            CommandFailure failure => (failure.Code, failure.Message),
            OperationCanceledException => (ExitCode.Interrupted, "interrupted"),
            OutOfMemoryException => (ExitCode.LimitReached, "the memory ran out"),
            IOException or UnauthorizedAccessException => (ExitCode.EnvironmentFailed, exception.Message),
            _ => (ExitCode.EnvironmentFailed, $"internal error; please report it:\n{exception}"),
        };
        message = FlagSpelling.Respell(message);
        Terminal.Say($"dmapf: {message}");
        if (json)
            PrintError(message, exception);
        return code;
    }

    private static void PrintError(string message, Exception exception)
    {
        var input = exception as InputException;
        try
        {
            Terminal.PrintJson(json =>
            {
                json.WriteString("error", message);
                json.WriteString("file", input?.File);
                json.WriteOptional("line", input?.Line);
                if (exception is CommandFailure { Status: { } status })
                    json.WriteString("status", status);
                Warnings.WriteTo(json);
            });
        }
        catch (IOException)
        {
            // Standard output may be the very thing that failed, and standard error has said so.
        }
    }
}
