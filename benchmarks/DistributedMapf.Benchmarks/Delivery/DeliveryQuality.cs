using System.CommandLine;
using DistributedMapf.Delivery;
using DistributedMapf.Generation;
using static DistributedMapf.Benchmarks.GraphBench;

namespace DistributedMapf.Benchmarks;

/// <summary>The experiments of the standby paper. Every schedule is validated; the figures do not depend on the machine.</summary>
internal sealed class DeliveryQuality : Command
{
    private const int Tasks = 100;
    private static readonly DeliveryOptions Hte = new() { Method = DeliveryMethod.Hte };
    private static readonly DeliveryOptions Sbda = new();

    private readonly Argument<string[]> sites = new("SITE") { Description = "Site files.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<int> sets = new("--sets") { Description = "The task sets for each figure.", DefaultValueFactory = _ => 50 };
    private readonly Option<int[]> fleets = new("--agents") { Description = "The fleet sizes.", AllowMultipleArgumentsPerToken = true, DefaultValueFactory = _ => [2, 4, 6, 8, 10, 12, 16, 20, 30] };

    public DeliveryQuality()
        : base("delivery-quality", "SBDA's makespan against HTE's, the effect of alpha, and the ablation of the three conditions.")
    {
        Add(sites);
        Add(sets);
        Add(fleets);
        SetAction(parsed =>
        {
            foreach (var path in parsed.GetRequiredValue(sites))
            {
                Console.WriteLine($"\n{Path.GetFileName(path)}");
                var site = DeliveryFile.ReadSite(path);
                var problems = Enumerable.Range(1, parsed.GetValue(sets)).Select(seed => TaskGenerator.Generate(site, Tasks, seed)).ToList();
                CompareMethods(problems, parsed.GetRequiredValue(fleets));
                Ablate(problems, parsed.GetRequiredValue(fleets));
            }
        });
    }

    private static void CompareMethods(List<DeliveryProblem> problems, int[] fleets)
    {
        double[] alphas = [0, 4, 8, 12];
        Header(["agents", "HTE", .. alphas.Select(alpha => $"α = {alpha}"), "auto", "saved at α = 8", "saved with auto", "strict HTE", "saved against it"]);
        foreach (var agents in fleets)
        {
            var (hte, auto) = (Run(problems, agents, Hte), Run(problems, agents, Sbda with { Alphas = [] }));
            var strict = Run(problems, agents, Hte with { HoldsPickupToTheEnd = true });
            var sbda = alphas.ToDictionary(alpha => alpha, alpha => Run(problems, agents, Sbda with { Alphas = [alpha] }));
            Row([$"{agents}", Makespan(hte), .. alphas.Select(alpha => Makespan(sbda[alpha])), Makespan(auto), Saved(sbda[8], hte), Saved(auto, hte), Makespan(strict), Saved(sbda[8], strict)]);
        }
    }

    private static void Ablate(List<DeliveryProblem> problems, int[] fleets)
    {
        DeliveryOptions[] variants = [Hte, Sbda, Sbda with { CrowdingCheck = false }, Sbda with { PickupCheck = false }, Sbda with { DeliveryCheck = false }];
        Header("agents", "HTE", "SBDA", "no crowding check", "no pickup check", "no delivery check");
        foreach (var agents in fleets)
            Row([$"{agents}", .. variants.Select(options => Run(problems, agents, options)).Select(trials => $"{Makespan(trials)} ({trials.Average(trial => trial.TaskTime):0})")]);
    }

    /// <summary>As in the paper, each task set also has its own draw of parking nodes.</summary>
    private static List<DeliveryTrial> Run(List<DeliveryProblem> problems, int agents, DeliveryOptions options) => [.. problems.Select((problem, index) =>
        DeliveryPlanner.Plan(problem, options with { FleetSizes = [agents], Seed = index + 1, Workers = 1 }) is { Chosen: { } trial, Schedule: { } schedule } && !ScheduleValidator.FindFaults(problem, schedule).Any()
            ? trial
            : throw new InvalidOperationException($"task set {index + 1} has no valid schedule for {agents} agents"))];

    private static string Makespan(List<DeliveryTrial> trials) => $"{trials.Average(trial => trial.Makespan):N0}";

    /// <summary>The mean over the task sets, with its 95% confidence interval.</summary>
    private static string Saved(List<DeliveryTrial> trials, List<DeliveryTrial> baseline)
    {
        var shares = trials.Zip(baseline, (trial, other) => 100 * (1 - (trial.Makespan / other.Makespan))).ToList();
        var mean = shares.Average();
        return $"{mean:0.0}% ± {1.96 * Math.Sqrt(shares.Sum(share => (share - mean) * (share - mean)) / (shares.Count - 1) / shares.Count):0.0}";
    }
}
