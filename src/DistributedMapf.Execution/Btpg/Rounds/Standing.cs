namespace DistributedMapf.Execution;

/// <summary>Where a group stands in a <see cref="Pairing"/>.</summary>
internal enum Standing : byte
{
    /// <summary>To be checked.</summary>
    Waiting,
    Excluded,
    Paired,

    /// <summary>Fixed on a finding that may not hold in the present graph; to be screened.</summary>
    Stale,

    /// <summary>Passed the screen but failed in company; to be reviewed alone.</summary>
    Disputed,

    /// <summary>Fixed, with a witness that agrees with the present clocks.</summary>
    Witnessed,

    /// <summary>Fixed, as its search ran out of steps.</summary>
    GivenUp,
}
