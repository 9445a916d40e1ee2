namespace DistributedMapf.Fleet.Routes;

/// <summary>Why a change of routes is refused.</summary>
internal enum ChangeFault
{
    /// <summary>It names no robot or one twice, or it drives where there is no edge.</summary>
    Malformed,

    /// <summary>It changes what a robot is cleared to, or sends another robot there first.</summary>
    ChangesClearance,

    /// <summary>
    /// A robot would wait for one that never leaves, or its times do not prove that there is no cycle.
    /// </summary>
    MayDeadlock,

    /// <summary>It is no repair: a route ends elsewhere or is too long, or the robots would arrive later.</summary>
    NoBetter,
}
