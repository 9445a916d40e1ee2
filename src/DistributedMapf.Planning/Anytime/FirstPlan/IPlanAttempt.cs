namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>An attempt at a whole plan, made in short steps.</summary>
internal interface IPlanAttempt
{
    bool IsFinished { get; }

    /// <summary>Whether it has finished by showing that there is no plan.</summary>
    bool IsExhausted => false;

    /// <summary>The plan, if it finished with one.</summary>
    int[][]? Paths { get; }

    /// <summary>The memory that it holds.</summary>
    long Bytes { get; }

    /// <param name="ceiling">It may give up once its plan is unlikely to cost less than this.</param>
    /// <param name="cancellation">Ends a step that is long, after which the attempt is of no use.</param>
    void Step(long ceiling, CancellationToken cancellation);
}
