using System.CommandLine;
using DistributedMapf.Delivery;
using DistributedMapf.Generation;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// The experiments of the standby paper. Every schedule is validated; the figures do not depend on the machine.
/// </summary>
internal sealed class DeliveryQualityBenchmark : Benchmark
{
    private const int Tasks = 100;
    private static readonly DeliveryOptions Hte = new() { Method = DeliveryMethod.Hte };
    private static readonly DeliveryOptions Sbda = new();
    private static readonly double[] Alphas = [0, 4, 8, 12];

    private static readonly (string Name, DeliveryOptions Options)[] Ablations =
    [
        ("HTE", Hte),
        ("SBDA", Sbda),
        ("no crowding check", Sbda with { CrowdingCheck = false }),
        ("no pickup check", Sbda with { PickupCheck = false }),
        ("no delivery check", Sbda with { DeliveryCheck = false }),
    ];

    private readonly Argument<string[]> sites = Flag.Files("SITE", "Site files.");
    private readonly Option<int> taskSets = Flag.WithDefault("--sets", "The task sets for each figure.", 50);
    private readonly Option<int[]> fleetSizes =
        Flag.List("--agents", "The fleet sizes.", [2, 4, 6, 8, 10, 12, 16, 20, 30]);

    public DeliveryQualityBenchmark()
        : base(
            "delivery-quality",
            "SBDA's makespan against HTE's, the effect of alpha, and the ablation of the three conditions.")
    {
        Add(sites);
        Add(taskSets);
        Add(fleetSizes);
    }

    protected override void Run()
    {
        foreach (var path in ValueOf(sites))
        {
            Console.WriteLine($"\n{Path.GetFileName(path)}");
            var site = DeliveryFile.ReadSite(path);
            var seeds = Enumerable.Range(1, ValueOf(taskSets));
            var problems = seeds.Select(seed => TaskGenerator.Generate(site, Tasks, seed)).ToList();
            CompareMethods(problems);
            CompareAblations(problems);
        }
    }

    /// <summary>As in the paper, each task set also has its own draw of parking nodes.</summary>
    private static List<DeliveryTrial> PlanEach(List<DeliveryProblem> problems, int agents, DeliveryOptions options)
    {
        List<DeliveryTrial> trials = [];
        foreach (var (index, problem) in problems.Index())
        {
            var seed = index + 1;
            var trialOptions = options with { FleetSizes = [agents], Seed = seed, Workers = 1 };
            var result = DeliveryPlanner.Plan(problem, trialOptions);
            var isValid = result.Schedule is { } schedule && !ScheduleValidator.FindFaults(problem, schedule).Any();
            if (!isValid || result.Chosen is not { } trial)
                throw new InvalidOperationException($"task set {seed} has no valid schedule for {agents} agents");
            trials.Add(trial);
        }

        return trials;
    }

    private static string MakespanCell(List<DeliveryTrial> trials) => $"{trials.Average(trial => trial.Makespan):N0}";

    /// <summary>The mean over the task sets, with its 95% confidence interval.</summary>
    private static string SavingCell(List<DeliveryTrial> trials, List<DeliveryTrial> baseline)
    {
        var ratios = trials.Zip(baseline, (trial, other) => trial.Makespan / other.Makespan);
        var percentages = ratios.Select(ratio => 100 * (1 - ratio)).ToList();
        return $"{percentages.Average():0.0}% ± {Numbers.MarginOfMean(percentages):0.0}";
    }

    private void CompareMethods(List<DeliveryProblem> problems)
    {
        MarkdownTable.Header(
        [
            "agents", "HTE",
            .. Alphas.Select(alpha => $"α = {alpha}"),
            "auto", "saved at α = 8", "saved with auto", "strict HTE", "saved against it",
        ]);
        foreach (var agents in ValueOf(fleetSizes))
        {
            var hte = PlanEach(problems, agents, Hte);
            var automaticAlpha = PlanEach(problems, agents, Sbda with { Alphas = [] });
            var strictHte = PlanEach(problems, agents, Hte with { HoldsPickupToTheEnd = true });
            var byAlpha = Alphas.ToDictionary(
                alpha => alpha,
                alpha => PlanEach(problems, agents, Sbda with { Alphas = [alpha] }));
            MarkdownTable.Row(
            [
                $"{agents}",
                MakespanCell(hte),
                .. Alphas.Select(alpha => MakespanCell(byAlpha[alpha])),
                MakespanCell(automaticAlpha),
                SavingCell(byAlpha[8], hte),
                SavingCell(automaticAlpha, hte),
                MakespanCell(strictHte),
                SavingCell(byAlpha[8], strictHte),
            ]);
        }
    }

    private void CompareAblations(List<DeliveryProblem> problems)
    {
        MarkdownTable.Header(["agents", .. Ablations.Select(ablation => ablation.Name)]);
        foreach (var agents in ValueOf(fleetSizes))
        {
            List<string> cells = [$"{agents}"];
            foreach (var (_, options) in Ablations)
            {
                var trials = PlanEach(problems, agents, options);
                cells.Add($"{MakespanCell(trials)} ({trials.Average(trial => trial.TaskTime):0})");
            }

            MarkdownTable.Row(cells);
        }
    }
}
