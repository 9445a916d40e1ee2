using DistributedMapf.Work;

namespace DistributedMapf.Grains;

/// <summary>
/// Something that has happened outside a <see cref="GrainCarrier"/>'s loop, and that the loop must handle.
/// </summary>
internal abstract record CarrierEvent
{
    /// <summary>It is time to review the workers, publish progress and perhaps make a checkpoint.</summary>
    internal sealed record TimerTicked : CarrierEvent;

    /// <summary>
    /// A silo has loaded the stage and offers workers. With none, it has declined or has not answered.
    /// </summary>
    internal sealed record SlotsOffered(SiloAddress Silo, int Slots) : CarrierEvent;

    internal sealed record LeaseAnswered(GrainWorkerState Worker, Lease Lease, LeaseReply Reply) : CarrierEvent;

    /// <summary>A call has failed through no fault of the job.</summary>
    internal sealed record LeaseFailed(GrainWorkerState Worker, Exception Cause) : CarrierEvent;

    /// <summary>The job's own code has failed on some silo.</summary>
    internal sealed record JobFaulted(JobFaultException Fault) : CarrierEvent;
}
