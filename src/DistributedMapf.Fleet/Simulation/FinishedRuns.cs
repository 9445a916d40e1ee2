using DistributedMapf.Execution;
using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>The runs that a job has finished. They are its checkpoint: a run under way starts again.</summary>
internal sealed class FinishedRuns
{
    private readonly ReplanJob job;
    private readonly SortedDictionary<int, RunOutcome> outcomes = [];

    public FinishedRuns(ReplanJob job, byte[]? checkpoint)
    {
        this.job = job;
        if (checkpoint is null)
            return;
        using var reader = Checkpoint.Open(checkpoint);
        foreach (var (number, outcome) in reader.ReadList(static reader => (reader.ReadInt(), RunOutcome.Read(reader))))
            outcomes[number] = outcome;
    }

    public bool AreAll => outcomes.Count == job.Options.RunCount;

    public bool Has(int number) => outcomes.ContainsKey(number);

    public void Add(int number, RunOutcome outcome) => outcomes[number] = outcome;

    /// <summary>Counts the robots that have arrived, in all runs.</summary>
    public JobProgress Progress(long arrivedInRunsUnderWay) => new()
    {
        Stage = "replan",
        Done = ((long)outcomes.Count * job.Graph.Names.Count) + arrivedInRunsUnderWay,
        Total = (long)job.Options.RunCount * job.Graph.Names.Count,
    };

    public byte[] Save() => Checkpoint.Write(writer => writer.WriteList(outcomes, static (writer, run) =>
    {
        writer.WriteNumber(run.Key);
        run.Value.Write(writer);
    }));

    /// <exception cref="InputException">The graph deadlocked in a run.</exception>
    public ReplanResult Summarize(RunStatus status, TimeSpan elapsed)
    {
        var runs = outcomes.Values;
        SeedOutcome[] fixedRuns = [.. runs.Select(run => run.FixedRoutes.OutcomeFor(job.Graph))];
        var fixedRoutes = SeedOutcome.Summarize(fixedRuns, job.Graph) with { Status = status, Elapsed = elapsed };
        if (runs.Count == 0)
            return new() { FixedRoutes = fixedRoutes };

        double[] shares = [.. runs.Select(run => run.FixedRoutes.Outcome.ShareWonBackBy(run.Replan)).OfType<double>()];
        var driven = outcomes.GetValueOrDefault(0)?.Driven ?? [];
        return new()
        {
            FixedRoutes = fixedRoutes with
            {
                Tpg = MeanArrival(run => run.FixedRoutes.Outcome.Tpg),
                Btpg = MeanArrival(run => run.FixedRoutes.Outcome.Btpg),
                Ideal = MeanArrival(run => run.FixedRoutes.Outcome.Ideal),
            },
            Replan = MeanArrival(run => run.Replan),
            ReplanImprovement = shares.Length == 0 ? 0 : shares.Average(),
            ReplanImprovementMargin = SeedOutcome.Margin(shares),
            Steps = runs.Average(run => run.Steps),
            Repairs = runs.Average(run => run.Repairs),
            RefusedRepairs = runs.Average(run => run.RefusedRepairs),
            TpgStranded = runs.Average(run => run.TpgStranded),
            BtpgStranded = runs.Average(run => run.BtpgStranded),
            ReplanStranded = runs.Average(run => run.Stranded.Length),
            Stranded = ListStranded(),
            Trace = driven.Length == 0 ? null : MoveLog.ToPlan(driven, job.Graph.Names, job.Map),
        };

        double MeanArrival(Func<RunOutcome, double> sum) =>
            runs.Sum(sum) / Math.Max(1, runs.Sum(run => (long)run.Counted));
    }

    /// <summary>Each robot once, with its cause in the first run that stranded it.</summary>
    private StrandedRobot[] ListStranded() =>
    [
        .. outcomes.Values
            .SelectMany(run => run.Stranded)
            .DistinctBy(stranded => stranded.Robot)
            .OrderBy(stranded => stranded.Robot)
            .Select(stranded => new StrandedRobot(stranded.Robot, job.Graph.Names[stranded.Robot], stranded.Cause)),
    ];
}
