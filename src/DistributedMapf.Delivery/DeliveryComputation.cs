using System.Collections.Concurrent;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// A delivery job bound to its input. It can be carried in two ways, which give the same schedule: a coordinator leases
/// stretches of trials to workers; or, for a single trial, a <see cref="TokenKeeper"/> hands the token to one agent
/// after another, and each calls <see cref="TakeTurn"/> wherever it lives.
/// </summary>
internal sealed class DeliveryComputation : IComputation<DeliveryResult>, ITakesTurns
{
    private readonly DeliveryOptions options;
    private readonly Lazy<Scene> scene;
    private readonly Lazy<Trial[]> trials;
    private readonly ConcurrentQueue<TurnTaker> idle = [];

    /// <exception cref="InputException">An option is out of range, or the site is not well formed.</exception>
    public DeliveryComputation(DeliveryProblem problem, DeliveryOptions options)
    {
        options.Check(problem.Site);
        this.options = options;
        scene = new(() => new(problem, options));
        trials = new(() => TrialGrid.Of(scene.Value));
    }

    public TimeSpan? TimeLimit => options.TimeLimit;

    /// <summary>Whether there is more than one trial, so that a <see cref="TokenKeeper"/> will not do.</summary>
    public bool IsSweep => trials.Value.Length > 1;

    /// <summary>How long a lease runs; it takes one turn at least. The result does not depend on it.</summary>
    public TimeSpan LeaseTime { get; init; } = TimeSpan.FromMilliseconds(50);

    /// <summary>Whether the carrier has agents, to which the turns of a single trial can be leased.</summary>
    public bool HasAgents { get; init; }

    public ICoordinator<DeliveryResult> CreateCoordinator(byte[]? checkpoint = null) =>
        HasAgents && !IsSweep ? new TokenCoordinator(CreateKeeper(checkpoint)) : new SweepCoordinator(scene.Value, trials.Value, checkpoint);

    public IWorker CreateWorker() => new TrialWorker(scene.Value, LeaseTime);

    /// <summary>Starts afresh, or from what <see cref="TokenKeeper.Save"/> gave.</summary>
    public TokenKeeper CreateKeeper(byte[]? checkpoint = null) => new(scene.Value, trials.Value.Single(), checkpoint);

    /// <summary>Answers <see cref="TokenKeeper.Offer"/>. The same bytes always give the same bytes, on any instance. Thread-safe.</summary>
    public byte[] TakeTurn(byte[] token, CancellationToken cancellation)
    {
        using var reader = Checkpoint.Open(token);
        var taker = idle.TryDequeue(out var warm) ? warm : new(scene.Value);
        var turn = taker.Take(Token.Read(scene.Value, reader), cancellation);
        idle.Enqueue(taker);
        return turn.Encode();
    }
}
