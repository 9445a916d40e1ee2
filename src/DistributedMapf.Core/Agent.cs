namespace DistributedMapf;

/// <summary>A robot and its task.</summary>
/// <param name="Name">Names the agent in plans and messages.</param>
/// <param name="Start">Where it stands at step 0.</param>
/// <param name="Goal">Where it must end.</param>
public sealed record Agent(string Name, Place Start, Place Goal);
