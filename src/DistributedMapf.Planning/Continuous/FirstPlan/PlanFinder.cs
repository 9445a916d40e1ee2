using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Looks for a whole plan below a ceiling, with the sources that the settings allow taking turns by counted work.
/// Prioritised planning has the turns to itself while its first attempt goes well. A plan that is too dear is improved
/// for a while, at the expense of its source, before it is dropped. Every goal must be in reach.
/// </summary>
internal sealed class PlanFinder
{
    private const int ImprovementsPerAgent = 12;

    // Once there is a plan, work counts this many times, so sources whose plans tend to be cheaper get more turns.
    private const int GreedyPrice = 1;
    private const int PrioritisedPrice = 4;
    private const int StepwisePrice = 4;

    private readonly Pathfinder pathfinder;
    private readonly SeededRandom random;
    private readonly PrioritisedPlans? prioritised;
    private readonly GreedyPlans? greedy;
    private readonly List<Account> accounts = [];
    private Account current;
    private int improvementsLeft;

    public PlanFinder(Pathfinder pathfinder, ContinuousSettings settings, SeededRandom random)
    {
        this.pathfinder = pathfinder;
        this.random = random;
        if (settings.RunsOptimalSearch)
        {
            prioritised = new(pathfinder, random);
            accounts.Add(new(prioritised, PrioritisedPrice));
            accounts.Add(new(new StepwisePlans(pathfinder, random), StepwisePrice));
        }

        if (!settings.RunsOptimalSearch || GreedyPlans.Suits(pathfinder.Graph))
        {
            greedy = new(pathfinder, settings.GreedyKind, random);
            accounts.Add(new(greedy, GreedyPrice));
        }

        current = accounts[0];
    }

    /// <summary>Whether it has been shown that there is no plan.</summary>
    public bool IsExhausted => greedy is { IsSpent: true };

    private RouteIndex Candidate => field ??= new(pathfinder, foldsWaits: true);

    private PlanImprover Improver => field ??= new(pathfinder, Candidate, random);

    /// <summary>Returns a route for each agent, if this step has completed a plan that costs less.</summary>
    public Route[]? Step(long ceiling)
    {
        var before = pathfinder.Meter.Work;
        var plan = improvementsLeft > 0 ? Improve(ceiling) : Draw(ceiling);
        current.Paid += (ceiling == Ticks.Never ? 1 : current.Price) * (pathfinder.Meter.Work - before);
        return plan;
    }

    private Route[]? Draw(long ceiling)
    {
        if (prioritised is not { IsPromising: true })
            current = accounts.Where(account => !account.Source.IsSpent).MinBy(account => account.Paid) ?? current;
        if (current.Source.Step() is not { } plan)
            return null;
        if (plan.Sum(route => route.Cost) < ceiling)
            return plan;
        Candidate.Load(plan);
        improvementsLeft = ImprovementsPerAgent * plan.Length;
        return null;
    }

    private Route[]? Improve(long ceiling)
    {
        Improver.Step();
        var isCheaper = Candidate.Cost < ceiling;
        improvementsLeft = isCheaper ? 0 : improvementsLeft - 1;
        return isCheaper ? Candidate.Routes() : null;
    }

    private sealed class Account(IPlanSource source, int price)
    {
        public IPlanSource Source => source;

        public int Price => price;

        public long Paid { get; set; }
    }
}
