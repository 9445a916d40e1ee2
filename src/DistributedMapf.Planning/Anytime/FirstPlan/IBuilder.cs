namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>An attempt at a whole plan, made in short steps.</summary>
internal interface IBuilder
{
    bool IsFinished { get; }

    /// <summary>The plan, if it finished with one.</summary>
    int[][]? Paths { get; }

    /// <summary>The memory that it holds.</summary>
    long Bytes { get; }

    /// <param name="ceiling">It may give up once its plan is unlikely to cost less than this.</param>
    void Step(long ceiling);
}
