using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace DistributedMapf.Cli;

/// <summary>Parses the arguments, runs the command, and turns every way of ending into an exit code and one message.</summary>
internal static class CommandLine
{
    private const string About = """
        Plans collision-free paths for robot fleets, and keeps them safe when robots run late.
        Try: dmapf run examples/warehouse.map examples/warehouse.scen --out out
        Exit codes: 0 done, 1 the environment failed, 2 bad input, 3 unsolvable or invalid, 4 out of time or memory, 130 interrupted.
        """;

    private static readonly string[] CommandNames = ["run", "solve", "validate", "graph", "simulate", "deliver", "view", "convert", "generate", "silo", "jobs"];

    public static int Run(string[] arguments)
    {
        try
        {
            var parsed = Root(arguments).Parse(arguments.Length == 0 ? ["--help"] : arguments, new() { ResponseFileTokenReplacer = null });
            if (parsed.Action is ParseErrorAction)
                throw new InputException($"{Arguments.UnknownOption(parsed) ?? parsed.Errors[0].Message.TrimEnd('.')}; see '{PathOf(parsed.CommandResult)} --help'");
            if (parsed.Action is not null || parsed.CommandResult.Command is not Verb verb)
                return parsed.Invoke();
            if (Arguments.UnknownOption(parsed) is { } unknown)
                throw new InputException($"{unknown}; see '{PathOf(parsed.CommandResult)} --help'");
            return (int)verb.Execute(parsed);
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
        foreach (var name in arguments.Length > 0 && CommandNames.Contains(arguments[0]) ? [arguments[0]] : CommandNames)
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

    private static string PathOf(CommandResult command) => command.Parent is CommandResult parent ? $"{PathOf(parent)} {command.Command.Name}" : "dmapf";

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
        Terminal.Say($"dmapf: {message}");
        if (json)
            PrintError(message, exception as InputException);
        return code;
    }

    private static void PrintError(string message, InputException? input)
    {
        try
        {
            Terminal.PrintJson(json =>
            {
                json.WriteString("error", message);
                json.WriteString("file", input?.File);
                json.WriteOptional("line", input?.Line);
            });
        }
        catch (IOException)
        {
            // Standard output may be the very thing that failed, and standard error has said so.
        }
    }
}
