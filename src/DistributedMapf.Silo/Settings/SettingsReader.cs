using System.Text.Json;
using DistributedMapf.Client;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace DistributedMapf.Silo;

/// <summary>
/// Binds <see cref="SiloSettings"/> to a configuration of three layers: a file, the environment and overrides, of which
/// the later wins. The setting <c>redisPassword</c> is <c>DMAPF_REDIS_PASSWORD</c> in the environment. A fault is
/// reported where its value was set, and no message repeats a text value, which might be a secret.
/// </summary>
internal sealed class SettingsReader
{
    private readonly IConfigurationRoot configuration;

    /// <exception cref="InputException">The file is wrong, or a value has the wrong type.</exception>
    public SettingsReader(string? file, Func<string, string?> environment, IEnumerable<SettingValue>? overrides = null)
    {
        configuration = new ConfigurationBuilder()
            .Add(new SettingsProvider(file is null ? [] : SettingsFile.Read(file)))
            .Add(new SettingsProvider(ReadEnvironment(environment)))
            .Add(new SettingsProvider(overrides ?? []))
            .Build();
        configuration.Bind(Settings);
        configuration.Bind(Settings.Connection);
        BindDurations();
    }

    /// <summary>The settings as given. A client takes its connection from them; a silo must validate them.</summary>
    public SiloSettings Settings { get; } = new();

    public IEnumerable<string> Names { get; } = Setting.All.Select(setting => setting.Name);

    public static string VariableOf(string name) => $"DMAPF_{JsonNamingPolicy.SnakeCaseUpper.ConvertName(name)}";

    /// <summary>
    /// The settings with their address resolved, if a silo can run with them and is not open to strangers.
    /// </summary>
    /// <exception cref="InputException">A setting is wrong; the message says where it was set.</exception>
    public SiloSettings Validate()
    {
        Settings.ResolveAddress();
        ThrowIfInvalid(new JobSettingsValidator(), Settings);
        ThrowIfInvalid(new MapfClientOptionsValidator(), Settings.Connection);
        ThrowIfInvalid(new SiloSettingsValidator(), Settings);
        return Settings;
    }

    /// <summary>An empty variable counts as not set.</summary>
    private static IEnumerable<SettingValue> ReadEnvironment(Func<string, string?> environment)
    {
        foreach (var setting in Setting.All)
        {
            var variable = VariableOf(setting.Name);
            if (environment(variable) is { Length: > 0 } text)
                yield return new(setting.Name, text, variable);
        }
    }

    /// <summary>
    /// The binder skips these, since their names end in "Seconds" and those of their properties do not.
    /// </summary>
    private void BindDurations()
    {
        foreach (var setting in Setting.All.Where(setting => setting.IsDuration))
        {
            object owner = setting.Property.DeclaringType == typeof(MapfClientOptions) ? Settings.Connection : Settings;
            if (configuration[setting.Name] is { } seconds)
                setting.Property.SetValue(owner, Setting.ParseDuration(seconds));
        }
    }

    private void ThrowIfInvalid<TSettings>(IValidateOptions<TSettings> validator, TSettings settings)
        where TSettings : class
    {
        if (validator.Validate(Options.DefaultName, settings).Failures?.FirstOrDefault() is not { } failure)
            return;
        var name = SettingFault.Parse(failure).Name;
        var layers = configuration.Providers.OfType<SettingsProvider>();
        var value = layers.Select(layer => layer.Find(name)).LastOrDefault(found => found is not null);
        throw new InputException(failure, value?.Source, value?.Line);
    }
}
