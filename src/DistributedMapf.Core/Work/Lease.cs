namespace DistributedMapf.Work;

/// <summary>A request for one worker.</summary>
/// <param name="Number">Unique within a coordinator.</param>
/// <param name="Request">What to do.</param>
/// <param name="Agent">
/// If it is one agent's turn, that agent; it is then answered by <see cref="ITakesTurns"/>, where the worker is.
/// </param>
internal sealed record Lease(long Number, byte[] Request, int? Agent = null);
