using System.Diagnostics.CodeAnalysis;

namespace DistributedMapf.Cli;

/// <summary>Turns the options and operations that a library's message mentions into flags and commands.</summary>
internal static class FlagSpelling
{
    /// <summary>The message as the command line says it.</summary>
    [return: NotNullIfNotNull(nameof(message))]
    public static string? Respell(string? message) => message is null ? null : Mention.Respell(message, Spell);

    private static string Spell(Mention mention, string? value)
    {
        // The table is made for each mention, since they are rare and start-up time counts.
        var flag = Table()[mention];
        return value is null ? flag : $"{flag} {Choice.WordFor(value)}";
    }

    private static Dictionary<Mention, string> Table() => new()
    {
        [Mention.AgentCount] = "-k",
        [Mention.AtGoal] = "--at-goal",
        [Mention.Rotations] = "--rotations",
        [Mention.Motion] = "--moves, --radius and --wait",
        [Mention.Moves] = "--moves",
        [Mention.Radius] = "--radius",
        [Mention.Wait] = "--wait",
        [Mention.Solver] = "--solver",
        [Mention.Constraints] = "--constraints",
        [Mention.MemoryLimit] = "--memory-limit",
        [Mention.GraphKind] = "--kind",
        [Mention.GraphModel] = "--model",
        [Mention.SiloAddress] = "--address",
        [Mention.SiloPort] = "--port",
        [Mention.SiloGatewayPort] = "--gateway-port",
        [Mention.SiloHttpPort] = "--http-port",
        [Mention.AllowInsecure] = "--allow-insecure",
        [Mention.Solve] = "solve",
        [Mention.BuildGraph] = "'dmapf graph PLAN -o GRAPH'",
        [Mention.PlanDeliveries] = "'dmapf deliver'",
        [Mention.WriteSchedule] = "'dmapf deliver -o SCHEDULE'",
        [Mention.ConvertPlan] = "'dmapf convert MAP AGENTS --plan PLAN -o plan.json'",
        [Mention.GenerateScenario] = "'dmapf generate scenario'",
        [Mention.GenerateSite] = "'dmapf generate site'",
        [Mention.ViewedPlan] = "--plan",
        [Mention.SiloRedis] = "dmapf silo --redis",
    };
}
