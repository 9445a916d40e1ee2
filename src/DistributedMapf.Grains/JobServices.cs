using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

/// <summary>The parts of its silo that a running job uses.</summary>
internal sealed record JobServices(
    JobSettings Settings,
    IGrainFactory Grains,
    IClusterMembershipService Membership,
    ILocalSiloDetails Local,
    StageRegistry Stages,
    DrainState Drain,
    RequestIntake Intake,
    Uploads Uploads,
    IStoreMonitor Store,
    JobTelemetry Telemetry,
    TimeProvider Time,
    ILogger<CoordinatorGrain> Logger);
