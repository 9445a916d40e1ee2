using System.CommandLine;
using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

internal sealed class ValidateCommand : AnsweringVerb
{
    private const int MostFaultsInText = 20;
    private const int MostFaultsInJson = 1000;

    private readonly ProblemFlags input;
    private readonly Flag planFile;

    public ValidateCommand()
        : base("validate", "Check a plan against its map and agents, and name the agents, place and time of each fault.")
    {
        input = new(this, defaultCount: "as many as the plan has");
        planFile = this.With(new Flag("--plan", "PLAN", "The plan, as JSON or as 'Agent 0:' paths. If it says that agents vanish, they do.") { Required = true });
    }

    protected override Answer Run(ParseResult parsed)
    {
        var plan = PlanFile.Read(planFile.Text(parsed) ?? "");
        var faults = PlanValidator.FindFaults(ReadProblem(parsed, plan), plan).Take(MostFaultsInJson + 1).ToList();
        return new(faults.Count == 0 ? ExitCode.Done : ExitCode.No, () => Describe(plan, faults), json =>
        {
            json.WriteBoolean("valid", faults.Count == 0);
            json.WriteNumber("agents", plan.Names.Count);
            json.WriteNumber("cost", plan.Cost);
            json.WriteNumber("makespan", plan.Makespan);
            json.WriteObjects("faults", faults.Take(MostFaultsInJson), fault => WriteFields(json, fault));
            json.WriteBoolean("moreFaults", faults.Count > MostFaultsInJson);
        });
    }

    private static string Describe(Plan plan, List<PlanFault> faults) => faults.Count == 0
        ? $"valid: {plan.Names.Count:N0} agents, cost {plan.Cost}, makespan {plan.Makespan}"
        : string.Join("\n  ", ["invalid:", .. faults.Take(MostFaultsInText).Select(fault => fault.Message), .. faults.Count > MostFaultsInText ? ["and more; --json lists them"] : Array.Empty<string>()]);

    private static void WriteFields(Utf8JsonWriter json, PlanFault fault)
    {
        json.WriteString("kind", fault.Kind.Word());
        json.WriteNumbers("agents", fault.Agents);
        json.WritePropertyName("place");
        if (fault.Place is { } place)
            PlanJson.WritePlace(json, place);
        else
            json.WriteNullValue();
        json.WriteNumber("time", fault.Time);
        json.WriteString("message", fault.Message);
    }

    private Problem ReadProblem(ParseResult parsed, Plan plan)
    {
        var (count, rules) = (input.Count(parsed), input.RulesOr(new(plan.AtGoal), parsed));
        try
        {
            return input.Read(parsed, count ?? plan.Names.Count, rules);
        }
        catch (InputException) when (count is null)
        {
            // If the scenario is merely shorter than the plan, that is a fault of the plan. Any other error comes again.
            return input.Read(parsed, null, rules);
        }
    }
}
