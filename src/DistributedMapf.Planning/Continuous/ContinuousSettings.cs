namespace DistributedMapf.Planning.Continuous;

/// <summary>Which searches the options ask for in continuous time, and with which kinds of constraint.</summary>
internal sealed record ContinuousSettings(SolveOptions Options)
{
    /// <summary>Whether the optimal search runs. Conditional constraints turn the default solver into greedy.</summary>
    public bool RunsOptimalSearch => Options.Solver switch
    {
        Solver.Greedy => false,
        Solver.Auto => !AsksForConditionalKind,
        _ => true,
    };

    /// <summary>Whether a first plan is looked for and, if the optimal search runs too, improved.</summary>
    public bool RunsAnytimeSearch => Options.Solver != Solver.Optimal;

    /// <summary>
    /// Whether the anytime search goes on if the optimal search runs out of memory. It does so only under a time limit,
    /// as nothing else would end it.
    /// </summary>
    public bool OutlastsOptimalSearch => RunsAnytimeSearch && FinishingReserve.LimitOf(Options) is not null;

    /// <summary>A plan within this factor of the lower bound ends the search; 0 if only an optimal one does.</summary>
    public double AcceptedFactor => Options.Solver == Solver.Bounded ? Options.Bound : 0;

    /// <summary>The constraints of the optimal search, which cannot be conditional.</summary>
    public DiscConstraints OptimalKind =>
        AsksForConditionalKind ? DiscConstraints.Tma : Options.Constraints ?? DiscConstraints.Tma;

    /// <summary>
    /// The constraints of the greedy search. A kind that the optimal search can use is meant for that.
    /// </summary>
    public DiscConstraints GreedyKind =>
        RunsOptimalSearch && !AsksForConditionalKind ? DiscConstraints.Tcp : Options.Constraints ?? DiscConstraints.Tcp;

    private bool AsksForConditionalKind => Options.Constraints is DiscConstraints.Tcc or DiscConstraints.Tcp;

    /// <summary>How many times as long a worker spends on the anytime search as on the optimal one.</summary>
    public int AnytimeWeight(bool hasGoodPlan)
    {
        if (Options.Solver == Solver.Anytime)
            return 9;
        return hasGoodPlan ? 1 : 3;
    }
}
