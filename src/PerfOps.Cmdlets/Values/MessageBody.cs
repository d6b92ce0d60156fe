using System.Management.Automation;
using System.Management.Automation.Runspaces;
using PerfOps.Results;

namespace PerfOps.Values;

/// <summary>
/// Hands PowerShell a message's body in a PSObject. To a script it is the same array, but Export-Csv writes its bytes
/// where it would write "System.Byte[]".
/// </summary>
internal static class MessageBody
{
    /// <summary>What PerfOps.psm1 registers.</summary>
    public static TypeData TypeData
    {
        get
        {
            const string Name = nameof(PerfMessage.Body);
            var message = new TypeData(typeof(PerfMessage).FullName);
            message.Members.Add(Name, new CodePropertyData(Name, typeof(MessageBody).GetMethod(nameof(Of))));
            return message;
        }
    }

    public static PSObject Of(PSObject message) => PSObject.AsPSObject(((PerfMessage)message.BaseObject).Body);
}
