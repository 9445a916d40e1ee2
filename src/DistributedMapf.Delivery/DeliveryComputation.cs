using System.Collections.Concurrent;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// A delivery job bound to its input. It can be carried in two ways, which give the same schedule: a coordinator leases
/// trials to workers, for a while each; or, for a single trial, a <see cref="TokenOwner"/> hands the token to one agent
/// after another, and each calls <see cref="TakeTurn"/> wherever it lives.
/// </summary>
internal sealed class DeliveryComputation : IComputation<DeliveryResult>, ITakesTurns
{
    private readonly DeliveryOptions options;
    private readonly TimeProvider time;
    private readonly Lazy<DeliveryModel> model;
    private readonly Lazy<Trial[]> trials;
    private readonly ConcurrentQueue<TurnPlanner> idlePlanners = [];

    /// <exception cref="InputException">An option is out of range, or the site is not well formed.</exception>
    public DeliveryComputation(DeliveryProblem problem, DeliveryOptions options, TimeProvider? time = null)
    {
        options.Check(problem.Site);
        this.options = options;
        this.time = time ?? TimeProvider.System;
        model = new(() => new(problem, options));
        trials = new(() => TrialGrid.Of(model.Value));
    }

    public TimeSpan? TimeLimit => options.TimeLimit;

    /// <summary>Whether there is more than one trial, so that a <see cref="TokenOwner"/> will not do.</summary>
    public bool IsSweep => trials.Value.Length > 1;

    /// <summary>How long a lease runs; it takes one turn at least. The result does not depend on it.</summary>
    public TimeSpan LeaseTime { get; init; } = TimeSpan.FromMilliseconds(50);

    /// <summary>Whether the carrier has agents, to which the turns of a single trial can be leased.</summary>
    public bool HasAgents { get; init; }

    public ICoordinator<DeliveryResult> CreateCoordinator(byte[]? checkpoint = null) =>
        HasAgents && !IsSweep
            ? new TokenCoordinator(CreateTokenOwner(checkpoint))
            : new SweepCoordinator(model.Value, trials.Value, checkpoint);

    public IWorker CreateWorker() => new TrialWorker(model.Value, LeaseTime, time);

    /// <summary>Starts afresh, or from what <see cref="TokenOwner.Save"/> gave.</summary>
    public TokenOwner CreateTokenOwner(byte[]? checkpoint = null) =>
        new(model.Value, trials.Value.Single(), checkpoint);

    /// <summary>
    /// Answers <see cref="TokenOwner.Offer"/>. The same bytes always give the same bytes, on any instance. Thread-safe.
    /// </summary>
    public byte[] TakeTurn(byte[] token, CancellationToken cancellation)
    {
        using var reader = Checkpoint.Open(token);
        var planner = idlePlanners.TryDequeue(out var idle) ? idle : new(model.Value);
        var turn = planner.Plan(Token.Read(model.Value, reader), cancellation);
        idlePlanners.Enqueue(planner);
        return turn.Encode();
    }
}
