using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

/// <summary>The parts of its silo that a running job uses.</summary>
internal sealed record SiloServices(
    JobSettings Settings,
    IGrainFactory Grains,
    IClusterMembershipService Membership,
    ILocalSiloDetails Local,
    Workshop Workshop,
    RequestIntake Intake,
    Uploads Uploads,
    IStoreMonitor Store,
    JobTelemetry Telemetry,
    ILogger<CoordinatorGrain> Logger);
