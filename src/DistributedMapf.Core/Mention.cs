using System.Diagnostics;
using System.Text.Json;

namespace DistributedMapf;

/// <summary>
/// An option or an operation that a message tells its reader to use. Put into a message, it reads as the library's own
/// name, such as <c>SolveOptions.Solver</c>. The command line and the HTTP API respell it for their callers.
/// </summary>
/// <remarks>
/// Errors, warnings and reasons are stored and sent as plain strings, so a mention has to be found again in a string.
/// It therefore stands between backticks. Only a listed name between two of them is respelt: a file or an agent that is
/// called <c>SolveOptions.Solver</c> keeps its name. Stored messages hold these names, so they never change.
/// </remarks>
internal sealed class Mention
{
    private const char Mark = '`';
    private const string BeforeValue = " = ";

    private static readonly Dictionary<string, Mention> ByName = new(StringComparer.Ordinal);

    private Mention(string name, string httpName, Type? valueType = null)
    {
        Name = name;
        HttpName = httpName;
        ValueType = valueType;
        ByName.Add(name, this);
    }

    /// <summary>The <c>count</c> of <see cref="ProblemFile.Read"/>.</summary>
    public static Mention AgentCount { get; } = new("ProblemFile.Read(count)", "\"count\"");

    public static Mention AtGoal { get; } = Option("Rules.AtGoal", typeof(AtGoal));

    public static Mention Rotations { get; } = Option("Rules.Rotations", typeof(Rotations));

    public static Mention Motion { get; } = Option("Rules.Motion");

    public static Mention Moves { get; } = Option("Motion.Moves");

    public static Mention Radius { get; } = Option("Motion.Radius");

    public static Mention Wait { get; } = Option("Motion.Wait");

    public static Mention Solver { get; } = Option("SolveOptions.Solver", typeof(Solver));

    public static Mention Constraints { get; } = Option("SolveOptions.Constraints");

    public static Mention MemoryLimit { get; } = Option("SolveOptions.MemoryLimit");

    public static Mention GraphKind { get; } = Option("GraphOptions.Kind", typeof(GraphKind));

    public static Mention GraphModel { get; } = Option("GraphOptions.Model", typeof(ExecutionModel));

    public static Mention SiloAddress { get; } = Option("SiloSettings.Address");

    public static Mention SiloPort { get; } = Option("SiloSettings.Port");

    public static Mention SiloGatewayPort { get; } = Option("SiloSettings.GatewayPort");

    public static Mention SiloHttpPort { get; } = Option("SiloSettings.HttpPort");

    public static Mention AllowInsecure { get; } = Option("SiloSettings.AllowInsecure");

    public static Mention Solve { get; } = new("Planner.Solve", "a \"solve\" job");

    public static Mention BuildGraph { get; } = new("GraphBuilder.Build", "a \"graph\" job");

    public static Mention PlanDeliveries { get; } = new("DeliveryPlanner.Plan", "a \"deliver\" job");

    public static Mention WriteSchedule { get; } = new("DeliveryFile.WriteSchedule", "a \"deliver\" job");

    public static Mention ConvertPlan { get; } = new("PlanFile.Write", "a conversion to dmapf-plan JSON");

    // Only the command line offers the rest, so other callers get a description.
    public static Mention GenerateScenario { get; } = Described("the scenario generator");

    public static Mention GenerateSite { get; } = Described("the site generator");

    public static Mention ViewedPlan { get; } = Described("the plan");

    /// <summary>How a silo is told of a Redis. The address follows it in the message.</summary>
    public static Mention SiloRedis { get; } = Described("the setting redis");

    public static IReadOnlyCollection<Mention> All => ByName.Values;

    /// <summary>What a caller of the library reads.</summary>
    public string Name { get; }

    /// <summary>What a caller of the HTTP API reads.</summary>
    public string HttpName { get; }

    /// <summary>The enum of an option that messages name together with a value; otherwise null.</summary>
    public Type? ValueType { get; }

    /// <summary>Replaces each mention in a message, and leaves all other text as it is.</summary>
    /// <param name="message">An error, a warning or a reason.</param>
    /// <param name="spell">Gives the text for a mention and for the name of its value, if it has one.</param>
    public static string Respell(string message, Func<Mention, string?, string> spell)
    {
        if (!message.Contains(Mark, StringComparison.Ordinal))
            return message;
        var parts = message.Split(Mark);
        List<string> respelt = [parts[0]];
        for (var index = 1; index < parts.Length; index++)
        {
            var isClosed = index + 1 < parts.Length;
            if (isClosed && Parse(parts[index]) is var (mention, value))
            {
                index++;
                respelt.Add(spell(mention, value) + parts[index]);
            }
            else
            {
                // This mark is part of a user's text, or opens a mention that was cut short.
                respelt.Add(Mark + parts[index]);
            }
        }

        return string.Concat(respelt);
    }

    /// <summary>The message with JSON fields and kinds of job in place of the library's names.</summary>
    public static string ForHttp(string message) => Respell(message, static (mention, value) =>
        value is null ? mention.HttpName : $"{mention.HttpName}: {JsonString(value)}");

    /// <summary>The option with a value, for a message: <c>SolveOptions.Solver = Greedy</c>.</summary>
    public string SetTo(Enum value)
    {
        Debug.Assert(value.GetType() == ValueType, "The value is of the option's type.");
        return $"{Mark}{Name}{BeforeValue}{value}{Mark}";
    }

    /// <summary>The name, for a message.</summary>
    public override string ToString() => $"{Mark}{Name}{Mark}";

    private static Mention Option(string name, Type? valueType = null) =>
        new(name, JsonString(name.Split('.')[^1]), valueType);

    private static Mention Described(string description) => new(description, description);

    private static string JsonString(string member) => $"\"{JsonNamingPolicy.CamelCase.ConvertName(member)}\"";

    private static (Mention Mention, string? Value)? Parse(string text)
    {
        var parts = text.Split(BeforeValue, 2);
        if (!ByName.TryGetValue(parts[0], out var mention))
            return null;
        if (parts is not [_, var value])
            return (mention, null);
        return mention.ValueType is { } type && Enum.IsDefined(type, value) ? (mention, value) : null;
    }
}
