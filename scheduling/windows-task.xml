<?xml version="1.0" encoding="UTF-16"?>
<!-- El acceso «Programar» instala esta tarea. A mano: schtasks /Create /TN Tarifas /XML windows-task.xml -->
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>
    <Description>Intenta publicar las tarifas del mes dos veces al día, del 1 al 15.</Description>
  </RegistrationInfo>
  <Triggers>
    <CalendarTrigger>
      <StartBoundary>2026-01-01T08:00:00-05:00</StartBoundary>
      <ScheduleByMonth>
        <DaysOfMonth><Day>1</Day><Day>2</Day><Day>3</Day><Day>4</Day><Day>5</Day><Day>6</Day><Day>7</Day><Day>8</Day><Day>9</Day><Day>10</Day><Day>11</Day><Day>12</Day><Day>13</Day><Day>14</Day><Day>15</Day></DaysOfMonth>
        <Months>
          <January/><February/><March/><April/><May/><June/>
          <July/><August/><September/><October/><November/><December/>
        </Months>
      </ScheduleByMonth>
    </CalendarTrigger>
    <CalendarTrigger>
      <StartBoundary>2026-01-01T16:00:00-05:00</StartBoundary>
      <ScheduleByMonth>
        <DaysOfMonth><Day>1</Day><Day>2</Day><Day>3</Day><Day>4</Day><Day>5</Day><Day>6</Day><Day>7</Day><Day>8</Day><Day>9</Day><Day>10</Day><Day>11</Day><Day>12</Day><Day>13</Day><Day>14</Day><Day>15</Day></DaysOfMonth>
        <Months>
          <January/><February/><March/><April/><May/><June/>
          <July/><August/><September/><October/><November/><December/>
        </Months>
      </ScheduleByMonth>
    </CalendarTrigger>
  </Triggers>
  <Principals>
    <Principal id="Analista">
      <LogonType>InteractiveToken</LogonType>
      <RunLevel>LeastPrivilege</RunLevel>
    </Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
    <ExecutionTimeLimit>PT1H</ExecutionTimeLimit>
  </Settings>
  <Actions Context="Analista">
    <Exec>
      <Command>"[[ without_a_window ]]"</Command>
      <Arguments>[[ command[1:] | windows ]]</Arguments>
      <WorkingDirectory>[[ folder ]]</WorkingDirectory>
    </Exec>
  </Actions>
</Task>
