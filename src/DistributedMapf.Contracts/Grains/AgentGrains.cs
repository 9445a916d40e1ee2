using Orleans.Concurrency;

namespace DistributedMapf.Contracts;

/// <summary>A robot's report, and its wish to be cleared further.</summary>
/// <param name="Reached">The index that it has reached; null to ask without a sign of life.</param>
/// <param name="Lookahead">How far ahead to clear it; null for the execution's own.</param>
/// <param name="Beyond">The index that the clearance must pass for the answer to come early; null for the robot's last report.</param>
/// <param name="Wait">How long the answer may be held back. No grain waits longer than <see cref="LongestWait"/>.</param>
/// <param name="Epoch">The epoch of the last clearance that the robot had when it made the report; null if it does not say.</param>
[GenerateSerializer, Immutable, Alias("robot-report")]
internal readonly record struct RobotReport(int? Reached, int? Lookahead = null, int? Beyond = null, TimeSpan Wait = default, int? Epoch = null)
{
    /// <summary>Well within the call's time-out, so that a frozen silo still shows.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(4);
}

/// <summary>A <see cref="Clearance"/> as it travels.</summary>
[GenerateSerializer, Immutable, Alias("grant")]
internal readonly record struct Grant(int Cleared, int Reached, int Goal, Hold Hold, int? WaitsFor, int Epoch)
{
    /// <summary>Whether the clearance will never grow again.</summary>
    public bool IsFinal => Cleared == Goal || Hold == Hold.Cancelled;

    /// <summary>Whether a robot that waits should hear of this: it may drive on, it never will, or it must report again in a new epoch.</summary>
    public bool Answers(RobotReport report) => Cleared > (report.Beyond ?? Math.Max(Reached, report.Reached ?? 0)) || IsFinal || report.Epoch < Epoch;

    public Clearance ToClearance() => new() { Cleared = Cleared, Reached = Reached, Goal = Goal, Hold = Hold, WaitsFor = WaitsFor, Epoch = Epoch };
}

/// <summary>One agent's places: on a grid x and y by turns, on a roadmap names.</summary>
[GenerateSerializer, Immutable, Alias("route")]
internal sealed record AgentRoute(int[] Cells, string?[] Names)
{
    public static AgentRoute Of(IReadOnlyList<Place> places) => new([.. places.SelectMany(place => (int[])[place.X, place.Y])], [.. places.Select(place => place.Name)]);

    public Place[] ToPlaces() => [.. Names.Select((name, index) => name is null ? new Place(Cells[2 * index], Cells[(2 * index) + 1]) : new(name))];
}

/// <summary>One agent; the key is its index, and the id of the execution or the planning attempt. Every call is safe to repeat.</summary>
[Alias("agent")]
internal interface IAgentGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>A shortest path that ignores the others, as vertices; null if the goal cannot be reached.</summary>
    [Alias("plan-alone")]
    Task<int[]?> PlanAlone(StageId stage);

    /// <summary>Takes its turn with the token of a delivery. A silo that freezes meanwhile is found by its probes, not by this time-out.</summary>
    [Alias("take-turn"), ResponseTimeout("00:10:00")]
    Task<LeaseReply> TakeTurn(StageId stage, [Immutable] byte[] token);

    /// <summary>Takes its robot's report, and clears it as far as is safe.</summary>
    [Alias("report"), ResponseTimeout("00:00:08")]
    Task<Grant> Report(RobotReport report);

    [Alias("route")]
    Task<AgentRoute> Route();
}

/// <summary>The numbers travel, so they never change.</summary>
internal enum ExecutionOrder
{
    Pause = 0,
    Resume = 1,
    Cancel = 2,
}

/// <summary>
/// One run of a graph; the key is its id. It is the one place where clearances are decided and stored. Every call is safe
/// to repeat, and whatever an answer says has been stored. Requests and statuses travel as <see cref="VersionedJson"/>.
/// </summary>
[Alias("execution")]
internal interface IExecutionGrain : IUploadTarget
{
    /// <summary>Checks and stores an <see cref="ExecutionRequest"/>, and only then returns.</summary>
    [Alias("start"), ResponseTimeout("00:02:00")]
    Task Start([Immutable] byte[] request);

    /// <summary>As <see cref="Start"/>, with a request that has come in chunks.</summary>
    [Alias("start-uploaded"), ResponseTimeout("00:02:00")]
    Task StartUploaded(Guid upload);

    [Alias("report"), AlwaysInterleave, ResponseTimeout("00:00:08")]
    Task<Grant> Report(int agent, RobotReport report);

    [Alias("route"), AlwaysInterleave]
    Task<AgentRoute> Route(int agent);

    /// <summary>The <see cref="ExecutionStatus"/>.</summary>
    [Alias("status"), AlwaysInterleave, ResponseTimeout("00:00:10")]
    Task<byte[]> Status();

    [Alias("order"), AlwaysInterleave, ResponseTimeout("00:00:10")]
    Task Order(ExecutionOrder order);

    /// <summary>Clears a robot's overrun, unless that is of another epoch than the one named.</summary>
    [Alias("pardon"), AlwaysInterleave, ResponseTimeout("00:00:10")]
    Task Pardon(int agent, int? epoch);

    /// <summary>
    /// Cancels the execution if it is past its idle limit, and deletes it if it finished before a time. Answers its
    /// <see cref="ExecutionStatus"/> as it is listed; null if it is no more.
    /// </summary>
    [Alias("review")]
    Task<byte[]?> Review(DateTimeOffset cutoff);
}

/// <summary>The cluster's one list of executions. It limits their number, and expires them.</summary>
[Alias("execution-board")]
internal interface IExecutionBoardGrain : IGrainWithIntegerKey
{
    /// <summary>Takes a new execution's <see cref="ExecutionStatus"/>, unless too many are unfinished.</summary>
    [Alias("admit")]
    Task Admit(byte[] status);

    /// <summary>Takes the <see cref="ExecutionStatus"/> of one whose state has changed.</summary>
    [Alias("post"), ResponseTimeout("00:00:02")]
    Task Post(byte[] status);

    /// <summary>An array of <see cref="ExecutionStatus"/>, latest first.</summary>
    [Alias("list"), ResponseTimeout("00:00:10")]
    Task<byte[]> List();
}
